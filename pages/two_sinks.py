"""Two sinks can sustain a population."""

from sinkevo.web.shell import register_page

register_page("two-sinks")
