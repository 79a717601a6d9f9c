"""The page `competition`."""

from sinkevo.web.shell import register_page

register_page("competition")
