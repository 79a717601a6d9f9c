"""The shares of patches that hold prey and predator as the attack rate rises (fig. 2)."""

import math

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.metacommunity.equations import Community, equilibrium, has_tiny_patch, mu_iso
from sinkevo.models.metacommunity.extremes import summit
from sinkevo.models.metacommunity.persistence import viable_attacks
from sinkevo.plots import SPECIES, Axis, Picture, steady
from sinkevo.plots.axes import percent_axis
from sinkevo.plots.theme import MUTED
from sinkevo.scenarios.metacommunity import attacks, phrases
from sinkevo.scenarios.metacommunity.parameters import CONSTANTS, community
from sinkevo.views import watch
from sinkevo.views.cells import Along

_POINTS = 81


def _point(c: Community) -> dict[str, float]:
    s = equilibrium(c)
    xP, mu = (s.xP, s.e1 - s.e0) if s.y > 0 else (math.nan, math.nan)
    sizes = {"x0": max(s.x0, 0.0), "xP": xP, "y": max(s.y, 0.0)}
    return sizes | {"mu": mu, "mu_iso": mu_iso(c, c.a), "R": s.R0 + s.P, "P": s.P}


def _sweep(c: Community, along: Along) -> Data:
    """All that does not depend on the marked attack rate."""

    def at(a: float) -> dict[str, float]:
        return _point(c._replace(a=a))

    line, (enter, lost) = attacks.swept(_point, c, along, "R", "P", "y"), viable_attacks(c)
    summary: dict[str, float | None] = {
        "a_enter": enter if along.low <= enter <= along.high else None,
        "a_lost": lost if along.low <= lost <= along.high else None,
        "mu_lost": at(lost)["mu"] if along.low <= lost <= along.high else None,
        "R_min": (R_alone := equilibrium(c).R_alone),
        "a_R_min": None,
    }
    if enter < along.high and lost > along.low:
        hunted = np.geomspace(max(enter, along.low), min(lost, along.high), _POINTS)
        a, least = summit(lambda a: -at(a)["R"], hunted, -np.array([at(a)["R"] for a in hunted]))
        summary |= {"R_min": -least, "a_R_min": a} if -least < R_alone else {}
    return Data(summary, {"a": line.x} | {key: line[key] for key in line.columns})


def compute(p: Values, work: Work) -> Data:
    c = community(p)
    state = equilibrium(c)
    swept = work.piece(_sweep, c._replace(a=1.0), attacks.attacks(p, _POINTS))
    now = {
        "R_alone": state.R_alone,
        "state": "both" if state.P else "prey_only" if state.R0 else "empty",
        "tiny_patch": has_tiny_patch(state),
    }
    return Data({**_point(c), **now, **swept.summary}, swept.arrays)


def _x_axis(p: Values, data: Data) -> tuple[str, Axis]:
    """The chosen column; the attack rate if that column does not vary, as when z_x = 0."""
    name = p["occupancy_axis"]
    x = data.arrays[name][data.arrays[name] > 0]
    if name == "a" or x.size < 2 or x[-1] < 1.001 * x[0]:
        return "a", attacks.attack_axis(p)
    span = (0.0, x[-1]) if name == "mu" else (x[0], x[-1])
    return name, Axis(attacks.TITLES[name], span, log=name != "mu")


def draw(p: Values, data: Data) -> Picture:
    name, axis = _x_axis(p, data)
    a, s = data.arrays, data.summary
    x, now = np.where(a[name] > 0, a[name], np.nan), p["a"] if name == "a" else s[name]
    picture = Picture("shares / sizes", heights=(3, 2))
    share_axis = percent_axis("Share of patches", (0, 1.04))
    title = "Who holds how many patches, if nothing evolves"
    shares = picture.panel("shares", axis.untitled, share_axis, title)
    size_axis = Axis("Individuals", (0.1, steady(1, p["K"], log=True)[1]), log=True)
    sizes = picture.panel("sizes", axis, size_axis, "Inside a patch with both")
    hunted = np.nan_to_num(x[a["P"] > 0])
    attacks.shade_absence(shares, axis, hunted, prey=s["R_alone"] > 0)
    attacks.shade_absence(sizes, axis, hunted, prey=s["R_alone"] > 0, named=False)
    sizes.hline(1)
    sizes.name_curve("one individual", axis.range, (1, 1), MUTED)
    for panel, keys in ((shares, ("R", "P")), (sizes, ("xP", "y"))):
        for key, one in zip(keys, SPECIES, strict=True):
            values = np.where(a[key] > 0, a[key], np.nan if panel.y.log else 0)
            panel.line(x, values, one.color, name=one.name, dash=one.dash, width=2.8)
            if np.isfinite(values[-1]):
                panel.tag(values[-1], one.name, one.color)
            if now is not None and s[key] is not None and 0 <= panel.x.fraction(now) <= 1:
                outside = not 0 <= panel.y.fraction(s[key]) <= 1
                panel.points(
                    now,
                    s[key],
                    one.color,
                    name="now",
                    symbol=one.marker,
                    size=13,
                    cliponaxis=outside,
                )
    return picture


def verdict(p: Values, data: Data) -> Verdict:
    s, c = data.summary, community(p)
    sentence = (
        f"Prey hold {percent(s['R'])} of the patches and the predator {percent(s['P'])}; "
        f"without it the prey would hold {percent(s['R_alone'])}."
        if s["state"] == "both"
        else phrases.absence(c)
    )
    numbers = [("Prey patches", percent(s["R"]), "R"), ("Predator patches", percent(s["P"]), "P")]
    if s["a_lost"] is not None:
        numbers.append(("Lost at attack rate", rounded(s["a_lost"]), "a_lost"))
    return Verdict(sentence, numbers, phrases.tiny_patch([c]), "state")


VIEW = View(
    name="occupancy",
    title="Occupancy",
    group=watch.GROUP,
    key=("a", "gamma_x", "gamma_y", "beta"),
    more=("z_x", "occupancy_axis", "a_min", "a_max", *CONSTANTS),
    preset="fig2",
    compute=compute,
    draw=draw,
    verdict=verdict,
)
