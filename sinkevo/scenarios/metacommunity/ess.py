"""One species' ESS as the attack rate rises (figs 1 and 3), over the predator's occupancy."""

import math
from functools import partial

import numpy as np

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Values, Verdict, View, Work
from sinkevo.models.metacommunity import strategies
from sinkevo.models.metacommunity.equations import Community, equilibrium, mu_iso, with_dispersal
from sinkevo.models.metacommunity.extremes import trend, turning_point
from sinkevo.models.metacommunity.persistence import viable_attacks
from sinkevo.models.species import Species
from sinkevo.plots import Axis, Picture
from sinkevo.plots.axes import from_zero, log_span, percent_axis
from sinkevo.plots.theme import MUTED, PREDATOR, PREY
from sinkevo.scenarios.metacommunity import attacks, family, phrases
from sinkevo.scenarios.metacommunity.parameters import CONSTANTS, community, focus, own_rate
from sinkevo.views.cells import Along


def _point(species: Species, c: Community) -> dict[str, float]:
    rate, s = strategies.evolved(c, species)
    mu = s.e1 - s.e0 if s.P else math.nan
    return {"a": c.a, "mu_iso": mu_iso(c, c.a), "ess": rate, "P": s.P, "mu": mu}


def _curve(c: Community, species: Species, along: Along) -> Data:
    """All that does not depend on the marked attack rate, so its slider finds this cached."""
    line = attacks.swept(partial(_point, species), c, along, "ess", "P")
    grid, rates, P = (line[key][line.ticks] for key in ("a", "ess", "P"))
    summary = {"ess_first": rates[0], "ess_last": rates[-1], "mu_iso_last": line["mu_iso"][-1]}
    summary["trend"] = trend(rates, P > 0)
    for name, sign in (("peak", 1), ("dip", -1)):
        summary[f"a_{name}"], summary[f"ess_{name}"] = turning_point(
            lambda a: strategies.ess(c._replace(a=a), species), grid, rates, sign
        )
    alone = strategies.prey_only_ess(c) if species is Species.PREY else math.nan
    lost = viable_attacks(c._replace(gamma_x=alone))[1]
    lost = lost if along.low <= lost <= along.high else math.nan
    summary |= {"ess_prey_only": alone, "a_lost": lost}
    summary["mu_iso_lost"] = mu_iso(c, lost) if lost > 0 else None
    return Data(summary, {key: line[key] for key in line.columns})


def compute(p: Values, work: Work) -> Data:
    species, each = focus(p), [community(p, z_x=z_x) for z_x in p["z_x_list"]]
    curves = [work.piece(_curve, c._replace(a=1.0), species, attacks.attacks(p)) for c in each]
    now = [_point(species, c) for c in each]
    curves = [
        Data({"ess_at_a": point["ess"], "P_at_a": point["P"], **curve.summary}, curve.arrays)
        for point, curve in zip(now, curves, strict=True)
    ]
    prey = [
        point["ess"] > 0 if species is Species.PREY else equilibrium(c).R_alone > 0
        for c, point in zip(each, now, strict=True)
    ]
    return family.joined("z_x", p["z_x_list"], curves, now=now, prey_persist=any(prey))


def _x_axis(p: Values, data: Data) -> tuple[str, Axis]:
    """The attack rate stands in when the predator adds no extinction, as when z_x = 0."""
    x = data.arrays["mu_iso"]
    if p["ess_axis"] == "a" or any(one["mu_iso"][-2] <= 0 for one in family.curves(data, "")):
        return "a", attacks.attack_axis(p)
    return "mu_iso", Axis(attacks.TITLES["mu_iso"], (x[x > 0].min(), x.max() * 1.000001), log=True)


def draw(p: Values, data: Data) -> Picture:
    name, axis = _x_axis(p, data)
    a, prey, several = data.arrays, focus(p) is Species.PREY, len(p["z_x_list"]) > 1
    span = from_zero(a["ess"]) if prey else log_span(a["ess"])
    picture = Picture("rates / shares", heights=(3, 2))
    rate_axis = Axis(
        f"Dispersal rate that the {p['species']} evolve{'s' * (not prey)}", span, not prey
    )
    rates = picture.panel("rates", axis.untitled, rate_axis)
    share_axis = percent_axis("Predator's patches")
    shares = picture.panel("shares", axis, share_axis)
    for panel in (rates, shares):
        hunted = a[name][a["P"] > 0]
        attacks.shade_absence(
            panel, axis, hunted, prey=data.facts["prey_persist"], named=panel is rates
        )
    color = PREY if prey else PREDATOR
    for curve, now in zip(family.curves(data, attacks.LABEL), data.facts["now"], strict=True):
        x = np.where(curve[name] > 0, curve[name], np.nan)
        curve.draw(rates, x, curve["ess"], color, (now[name], now["ess"]))
        curve.draw(shares, x, curve["P"], PREDATOR, (now[name], now["P"]))
        if several:  # Without the predator the curves lie on one another.
            rates.name_curve(curve.name, x, np.where(curve["P"] > 0, curve["ess"], np.nan), color)
        else:
            attacks.name_occupancy(rates, now[name], now["ess"], now["P"])
    if alone := data.summary["ess_prey_only"][0]:
        rates.hline(alone)
        rates.name_curve("with no predator", axis.range, (alone, alone), MUTED, sides=("below",))
    return picture


def verdict(p: Values, data: Data) -> Verdict:
    s, species = {key: values[0] for key, values in data.summary.items()}, focus(p)
    c = with_dispersal(community(p, z_x=p["z_x_list"][0]), species, s["ess_at_a"] or 0.0)
    missing = phrases.absence(c, species)
    sentence, missing = (
        (missing, "") if s["trend"] == "none" and missing else (_answer(p, data), missing)
    )
    numbers = [
        *phrases.which_curve(p),
        (f"At attack rate {rounded(p['a'])}", phrases.shown(s["ess_at_a"]), "ess_at_a[0]"),
    ]
    extras = {"Peak": "ess_peak", "Dip": "ess_dip", "With no predator": "ess_prey_only"}
    numbers += [(label, phrases.shown(s[k]), f"{k}[0]") for label, k in extras.items() if s[k]][:1]
    numbers.append(("Predator's patches", percent(s["P_at_a"]), "P_at_a[0]"))
    evolved = (
        with_dispersal(c._replace(z_x=z_x), species, rate)
        for z_x, rate in zip(p["z_x_list"], data.summary["ess_at_a"], strict=True)
        if rate is not None
    )
    return Verdict(sentence, numbers, missing or phrases.tiny_patch(evolved), "trend[0]")


def _answer(p: Values, data: Data) -> str:
    """For the first curve."""
    trend = data.summary["trend"][0]
    if trend == "none":
        return phrases.TOO_BRIEF
    if trend == "flat":
        return "The predator is absent throughout, so the attack rate has no effect on the prey."
    course = f"{phrases.lead_in(p)} attacks grow deadlier, the {p['species']}'s dispersal "
    course += phrases.course(trend) + " once the predator is lost" * trend.endswith("flat")
    if focus(p) is Species.PREDATOR:
        return f"The predator has no safe patches: {course}."
    shape = trend.removeprefix("flat-")
    if shape == "up-down-flat":
        return (
            "Only up to a point. Hunted patches die out sooner, so leaving pays, but a very "
            "deadly predator makes itself rare, and then the prey disperse less."
        )
    answer = {"up": "Yes", "down": "No", "down-flat": "No"}.get(shape, "Not always")
    return f"{answer}: {course}."


VIEW = View(
    name="ess",
    title="Evolved dispersal",
    key=("species", "a", "alpha", "beta"),
    more=("z_x_list", "gamma_x", "gamma_y", "ess_axis", "a_min", "a_max", *CONSTANTS),
    idle=lambda p: (own_rate(p),),
    preset="fig1b",
    compute=compute,
    draw=draw,
    verdict=verdict,
)
