"""A sink without prey bounds the swings."""

from sinkevo.web.shell import register_page

register_page("predator-refuge")
