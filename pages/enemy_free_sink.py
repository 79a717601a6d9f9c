"""Prey evolve to move into a sink without predators."""

from sinkevo.web.shell import register_page

register_page("enemy-free-sink")
