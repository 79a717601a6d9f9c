"""The page `source-sink`."""

from sinkevo.web.shell import register_page

register_page("source-sink")
