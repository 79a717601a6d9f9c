"""The view `limit`: gradual movement beside the rules that it might tend to."""

from functools import partial
from typing import Any

import numpy as np

from sinkevo.declaration import Data, Values, Verdict, Work
from sinkevo.models.refuge import paths
from sinkevo.models.refuge.equations import Community
from sinkevo.models.species import Species
from sinkevo.plots import Axis, Picture
from sinkevo.plots.theme import INK, MUTED, ROSE
from sinkevo.scenarios.refuge import smooth, wording
from sinkevo.scenarios.refuge.courses import TIME
from sinkevo.scenarios.refuge.parameters import RUN, view_for
from sinkevo.scenarios.refuge.plane import comparison, course_of

_RULES = {  # Name and colour.
    "ideal": ("perfect choices", MUTED),
    "relay": ("all move together", ROSE),
    "smooth": ("imperfect choices", INK),
}
_ALIKE = 0.05  # Extremes that differ by less, in log10, count as close.


def compute(c: Community, p: Values, work: Work) -> Data:
    legs = smooth.settled(work, c, p)
    statuses = {"smooth": legs[-1].summary["status"]}
    ranges = {"smooth": [legs[-1].summary[key] for key in smooth.EXTREMES]}
    tails = {"smooth": np.concatenate([leg.arrays["tail"] for leg in legs[-2:]])}
    for rule in ("ideal", "relay") if c.mover is Species.PREY else ("ideal",):
        run = (p[name] for name in (*RUN, "floor"))
        path = paths.follow(c, *run, relay=rule == "relay")
        statuses[rule], ranges[rule] = path.status, path.range(p["t_end"] / 2)
        tails[rule] = course_of(path)[path.t >= p["t_end"] / 2]
    summary: dict[str, Any] = {
        f"{rule}_range": ranges[rule] if status == "ok" else None
        for rule, status in statuses.items()
    }
    arrays = {
        rule: tail[-smooth.LONGEST_TAIL :] if statuses[rule] == "ok" else tail[:0]
        for rule, tail in tails.items()
    }
    return Data(summary, arrays, statuses)


def draw(c: Community, p: Values, data: Data) -> Picture:
    loops = {_RULES[rule]: data.arrays[rule] for rule in _RULES if data.facts.get(rule) == "ok"}
    start = min((tail[0, TIME] for tail in loops.values()), default=0)
    return comparison(c, loops, Axis("Time", (start, p["t_end"])))


def verdict(c: Community, p: Values, data: Data) -> Verdict:
    ranges = {rule: data.summary[f"{rule}_range"] for rule in _RULES if rule in data.facts}
    numbers = [
        (
            f"Prey: {_RULES[rule][0]}",
            wording.span(*ends[:2]) if ends else wording.FATES[data.facts[rule]],
            f"{rule}_range[0]",
            f"{rule}_range[1]",
        )
        for rule, ends in ranges.items()
    ]
    own, who = ranges.pop("smooth"), wording.movers(c)
    close = [
        r
        for r, ends in ranges.items()
        if own and ends and abs(np.subtract(own, ends)).max() < _ALIKE
    ]
    if own is None and ranges["ideal"]:
        sentence = "Only perfect choices keep both species here. Try another sharpness or speed."
    elif own is None:
        sentence = f"Not even perfect choices keep both species. {smooth.advice(c)}"
    elif close == ["relay"]:
        sentence = (
            "Quick, sharp prey all hide and return together, since each that leaves makes the "
            "patch riskier for the rest. So they miss the cycle of perfect choices."
        )
    elif close:
        sentence = f"These {who} choose well enough to swing almost as perfect choosers would."
    else:
        sentence = (
            f"These {who} swing unlike perfect choosers. Raise the speed and the sharpness to see "
            "whether they come closer."
        )
    return Verdict(sentence, numbers)


view = partial(
    view_for,
    name="limit",
    title="Against perfect choice",
    group=smooth.GROUP,
    key=("gamma", "d", "r_sink", "m"),
    more=RUN,
    compute=compute,
    draw=draw,
    verdict=verdict,
)
