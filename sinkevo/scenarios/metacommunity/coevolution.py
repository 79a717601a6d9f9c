"""The joint ESS of prey and predator as the attack rate rises (fig. 4)."""

import math

import numpy as np

from sinkevo._numerals import rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.metacommunity import strategies
from sinkevo.models.metacommunity.equations import Community, equilibrium
from sinkevo.models.metacommunity.extremes import trend, turning_point
from sinkevo.models.species import Species
from sinkevo.plots import Axis, Picture
from sinkevo.plots.axes import from_zero, log_span
from sinkevo.plots.theme import INK, MUTED, PREDATOR, PREY
from sinkevo.scenarios.metacommunity import attacks, family, phrases
from sinkevo.scenarios.metacommunity.parameters import CONSTANTS, community
from sinkevo.views.cells import Along

_COLUMNS = ("a", "gamma_x", "gamma_y")


def _point(c: Community) -> dict[str, float]:
    gamma_x, gamma_y = strategies.joint_ess(c)
    return {"a": c.a, "gamma_x": gamma_x, "gamma_y": gamma_y, "log_y": math.log(gamma_y)}


def _path(c: Community, along: Along) -> Data:
    """It does not depend on the marked attack rate, so that slider finds it cached."""
    line = attacks.swept(_point, c, along, "gamma_x", "log_y")
    arrays = {key: line[key] for key in _COLUMNS}
    grid, gamma_x, gamma_y = (column[line.ticks] for column in arrays.values())
    peak = turning_point(lambda a: strategies.joint_ess(c._replace(a=a))[0], grid, gamma_x, 1)
    summary = {
        "joint_first": (gamma_x[0], gamma_y[0]),
        "joint_last": (gamma_x[-1], gamma_y[-1]),
        "trend_x": trend(gamma_x, gamma_y > 0),
        "trend_y": trend(gamma_y, gamma_y > 0),
        "a_peak": peak[0],
        "gamma_x_peak": peak[1],
    }
    return Data(summary, arrays)


def _at_marker(c: Community) -> dict[str, object]:
    gamma_x, gamma_y = strategies.joint_ess(c)
    end, both = c._replace(gamma_x=gamma_x, gamma_y=gamma_y), not math.isnan(gamma_y)
    return {
        "joint_at_a": (gamma_x, gamma_y),
        "local_ess": strategies.is_local_ess(end) if both else None,
        "convergence_stable": strategies.is_convergence_stable(end) if both else None,
    }


def compute(p: Values, work: Work) -> Data:
    each = [community(p, z_x=z_x) for z_x in p["z_x_list"]]
    paths = [work.piece(_path, c._replace(a=1.0), attacks.attacks(p)) for c in each]
    paths = [
        Data({**_at_marker(c), **one.summary}, one.arrays)
        for c, one in zip(each, paths, strict=True)
    ]
    gamma_x, gamma_y = np.nan_to_num(paths[0].summary["joint_at_a"])
    state = equilibrium(each[0]._replace(gamma_x=gamma_x, gamma_y=gamma_y))
    return family.joined("z_x", p["z_x_list"], paths, P=state.P)


def draw(p: Values, data: Data) -> Picture:
    a, across = data.arrays, attacks.attack_axis(p)
    prey_axis = Axis("Prey's dispersal rate", from_zero(a["gamma_x"]))
    predator_axis = Axis("Predator's rate", log_span(a["gamma_y"]), log=True)
    picture = Picture(
        "prey plane / predator plane", widths=(3, 2), heights=(1, 1.15), main=("prey", "predator")
    )
    prey = picture.panel("prey", across.untitled, prey_axis)
    predator = picture.panel("predator", across, predator_axis)
    plane = picture.panel("plane", prey_axis, predator_axis, "The two rates against each other")
    hunted, persist = a["a"][a["gamma_y"] > 0], bool((a["gamma_x"] > 0).any())
    attacks.shade_absence(prey, across, hunted, prey=persist, named=False)
    attacks.shade_absence(predator, across, hunted, prey=persist)
    for curve in family.curves(data, attacks.LABEL):
        (at, x, y), now = (curve[key] for key in _COLUMNS), data.summary["joint_at_a"][curve.index]
        curve.draw(plane, x, y, INK, now)
        for panel, rates, dot, color in ((prey, x, now[0], PREY), (predator, y, now[1], PREDATOR)):
            curve.draw(panel, at, rates, color, (p["a"], dot))
            if len(p["z_x_list"]) > 1 and rates[-1] > 0:
                panel.tag(rates[-1], curve.name, color)
        if len(p["z_x_list"]) == 1:
            attacks.name_occupancy(prey, p["a"], now[0], data.facts["P"])
        if curve.index == 0 and (known := np.flatnonzero(y > 0)).size > 1:
            for end, text in ((known[0], "weakest attack"), (known[-1], "deadliest attack")):
                plane.name_point(text, x[end], y[end], MUTED)
    return picture


def verdict(p: Values, data: Data) -> Verdict:
    s = {key: values[0] for key, values in data.summary.items()}
    ends = [
        community(p, z_x=z_x, gamma_x=x or 0, gamma_y=y or 0)
        for z_x, (x, y) in zip(p["z_x_list"], data.summary["joint_at_a"], strict=True)
    ]
    missing = phrases.absence(ends[0], *Species)
    if s["trend_y"] == "none":
        sentence, missing = missing or phrases.TOO_BRIEF, ""
    else:
        sentence = (
            f"When both evolve: {phrases.lead_in(p)} attacks grow deadlier, the prey's "
            f"dispersal {phrases.course(s['trend_x'])}; "
            f"the predator's {phrases.course(s['trend_y'])}."
        )
    gamma_x, gamma_y = s["joint_at_a"]
    numbers = [
        *phrases.which_curve(p),
        (f"Prey, at attack rate {rounded(p['a'])}", phrases.shown(gamma_x), "joint_at_a[0][0]"),
        ("Predator", phrases.shown(gamma_y), "joint_at_a[0][1]"),
    ]
    unstable = ""
    if s["local_ess"] is False:
        unstable = "At this attack rate similar mutants can invade the pair, so it may not last."
    elif s["convergence_stable"] is False:
        unstable = "At this attack rate the two rates may not return after a nudge."
    return Verdict(sentence, numbers, missing or phrases.tiny_patch(ends) or unstable, "trend_x[0]")


VIEW = View(
    name="coevolution",
    title="Both evolve",
    key=("a", "alpha", "beta", "e_R_min"),
    more=("z_x_list", "a_min", "a_max", *CONSTANTS),
    preset="fig4",
    compute=compute,
    draw=draw,
    verdict=verdict,
)
