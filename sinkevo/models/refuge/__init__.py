"""Schreiber, Lipcius, Seitz & Long (2006): sinks that tame predator-prey cycles.

N is the density of prey (the paper's victims), P of predators (its enemies), and alpha the share
of the moving species that is in the patch. A quantity that does not exist is NaN.
"""
