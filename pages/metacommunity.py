"""Dispersal of a prey and its predator among many patches."""

from sinkevo.web.shell import register_page

register_page("metacommunity")
