"""Predators evolve to move into a sink without prey."""

from sinkevo.web.shell import register_page

register_page("victimless-sink")
