"""Predators and prey in one patch swing ever wider."""

from sinkevo.web.shell import register_page

register_page("boom-and-bust")
