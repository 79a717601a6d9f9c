"""The attractor, against long runs and against the claims of the paper."""

import dataclasses
import math

import numpy as np
import pytest

from sinkevo.models.refuge import cycles, paths
from sinkevo.models.species import Species

FLOOR = 1e-20


@pytest.mark.parametrize(
    ("mover", "changes", "kind"),
    [
        (Species.PREY, {}, "sliding"),
        (Species.PREY, {"r_sink": -0.001}, "sliding"),
        (Species.PREY, {"r_sink": -0.4}, "excursion"),
        (Species.PREY, {"r_sink": -0.5}, "crossing"),
        (Species.PREDATOR, {}, "sliding"),
        (Species.PREDATOR, {"K": 3000}, "sliding"),
        (Species.PREDATOR, {"K": 1550}, "unaided"),
        (Species.PREDATOR, {"K": 3000, "r_sink": -0.3}, "unaided"),
    ],
)
def test_the_cycle_closes_and_is_where_long_runs_end(community, mover, changes, kind):
    c = community(mover, **changes)
    cycle = cycles.attractor(c, FLOOR)
    assert cycle.kind == kind
    for column in (cycle.lap.x, cycle.lap.y):
        assert column[-1] == pytest.approx(column[0], abs=1e-6)
    for start in ((1.2 * c.N_star, c.P_star), (300, 30)):
        run = paths.follow(c, *start, 6000, FLOOR)
        assert run.range(5500) == pytest.approx(cycle.lap.range(), abs=1e-3)


@pytest.mark.parametrize(
    ("mover", "changes", "failure"),
    [
        (Species.PREY, {"r_sink": -0.8}, "widening"),
        (Species.PREY, {"m": 1}, "starvation"),
        (Species.PREY, {"r": 2, "m": 0.5, "r_sink": -1}, "escape"),
        (Species.PREDATOR, {"r_sink": -0.2}, "widening"),
        (Species.PREDATOR, {"K": 250}, "starvation"),
    ],
)
def test_no_cycle_comes_with_its_reason(community, mover, changes, failure):
    cycle = cycles.attractor(community(mover, **changes), FLOOR)
    assert (cycle.kind, cycle.lap, cycle.failure) == ("none", None, failure)


def test_in_a_harsh_sink_large_swings_grow_by_the_predicted_factor(community):
    c = community(Species.PREY, r_sink=-0.6)
    rises = np.diff(paths.follow(c, 1e4, 10, 1e4, 1e-30).peaks[1])
    assert rises[-1] / rises[-2] == pytest.approx((-c.r_sink - c.m) / (c.rho - c.r), rel=0.01)


def test_the_patchs_cycle_is_born_at_the_hopf_point_and_grows_as_a_square_root(community):
    assert community(Species.PREDATOR).K_hopf == pytest.approx(1500)
    at_birth = community(Species.PREDATOR, K=1500)
    assert cycles.attractor(at_birth, FLOOR).kind == "equilibrium"
    assert at_birth.eigenvalue.real == pytest.approx(0, abs=1e-15)
    small, large = (cycles.patch_cycle(community(Species.PREDATOR, K=K)) for K in (1500.1, 1500.4))
    assert small.duration == pytest.approx(2 * math.pi / at_birth.eigenvalue.imag, rel=1e-3)
    assert np.ptp(large.log10_N) / np.ptp(small.log10_N) == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize("mover", [Species.PREY, Species.PREDATOR])
def test_a_mild_sink_gives_a_sliding_cycle_and_a_milder_one_narrows_it(at_random, mover):
    tried = 0
    for c, _, _ in at_random(mover, 200):
        if c.regime == "diverging" and -c.m / 2 < c.r_sink and math.isinf(c.K):
            harsh = cycles.attractor(c, FLOOR)
            mild = cycles.attractor(dataclasses.replace(c, r_sink=c.r_sink / 2), FLOOR)
            assert harsh.kind == mild.kind == "sliding"
            assert np.ptp(mild.lap.log10_N) < np.ptp(harsh.lap.log10_N)
            tried += 1
    assert tried > 25


@pytest.mark.parametrize("mover", [Species.PREY, Species.PREDATOR])
def test_a_tenth_of_the_tolerance_changes_no_kind(at_random, mover):
    for c, _, _ in at_random(mover, 150):
        usual = cycles.attractor(c, FLOOR)
        finer = cycles.attractor(c, FLOOR, tolerance=paths.TOLERANCE / 10)
        assert (usual.kind, usual.failure) == (finer.kind, finer.failure)
        if usual.lap:
            assert usual.lap.duration == pytest.approx(finer.lap.duration, rel=1e-4)
