"""Schreiber & Saltzman (2009): the evolution of predator and prey movement into sink habitats."""
