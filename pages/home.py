"""The home page."""

import dash

from sinkevo.web import home

dash.register_page(
    "home",
    path="/",
    title="sinkevo: why populations evolve to use sink habitats",
    layout=home.layout,
)
