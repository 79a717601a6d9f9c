"""An experiment: one result of any view, against one or two of its parameters.

It is a setting like any other, whose names start with `plot.`. So it travels in links, pins and
lessons. engine/experiments.py puts it in the place of the view, and makes the runs.
"""
