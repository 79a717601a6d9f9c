"""A sink without predators bounds the swings."""

from sinkevo.web.shell import register_page

register_page("prey-refuge")
