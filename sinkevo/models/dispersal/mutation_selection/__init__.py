"""Mutation and selection on a grid of dispersal rates, for any prey and predator in two habitats.

A model brings its per-capita growth and births. `states` lays a run's numbers out; `splitting`
follows them, by turns through `proxies` and `diffusion`; `tally` and `fitness` read the result.
"""
