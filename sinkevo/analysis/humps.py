"""The humps of a trait's distribution, which tell the morphs of a population apart."""

import itertools

from sinkevo.numerics.arrays import Floats

_DIP = 0.8  # Two crests are two humps if the dip between them is below this much of both.
RAREST = 0.02  # A smaller share of the population is not counted as a morph.


def humps(heights: Floats) -> list[slice]:
    """The stretch of the grid under each, in ascending order. Together they cover it."""
    cuts, crest, dip = [0], 0, 0
    values = heights.tolist()
    for i, height in enumerate(values):
        if values[dip] < _DIP * min(values[crest], height):
            cuts.append(dip)
            crest = dip = i
        elif height >= values[crest]:
            crest = dip = i
        elif height < values[dip]:
            dip = i
    return [slice(*ends) for ends in itertools.pairwise([*cuts, len(values)])]
