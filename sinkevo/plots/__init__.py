"""Drawing that knows no paper. Here is what most pictures need; colours are in `theme`."""

from sinkevo.plots.panel import Axis, Panel, steady
from sinkevo.plots.picture import Picture
from sinkevo.plots.regions import Region, lifeless
from sinkevo.plots.species import SPECIES, SpeciesLabels

__all__ = [
    "SPECIES", "Axis", "Panel", "Picture", "Region", "SpeciesLabels", "lifeless", "steady",
]  # fmt: skip
