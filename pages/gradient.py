"""The page `gradient`."""

from sinkevo.web.shell import register_page

register_page("gradient")
