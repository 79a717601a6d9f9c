"""The page `portfolio`."""

from sinkevo.web.shell import register_page

register_page("portfolio")
