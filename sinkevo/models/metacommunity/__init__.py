"""Dispersal of a prey and its predator among patches (Pillai, Gonzalez & Loreau 2012)."""
