"""Both species evolve their movement into a sink."""

from sinkevo.web.shell import register_page

register_page("coevolution")
