"""The page `landscape`."""

from sinkevo.web.shell import register_page

register_page("landscape")
