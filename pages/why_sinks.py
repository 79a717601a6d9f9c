"""The end of the main path: the five papers' answers side by side."""

import dash

from sinkevo.web import why_sinks

dash.register_page(
    "why-sinks",
    path="/why-sinks",
    title="Why sinks? Five answers · sinkevo",
    layout=why_sinks.layout,
)
