"""The `pip` view's verdict: where evolution from a sedentary population ends."""

from sinkevo._numerals import percent, rounded
from sinkevo.declaration import Data, Values, Verdict
from sinkevo.models.dispersal.adaptive import SLOWEST
from sinkevo.scenarios.dispersal.parameters import Page
from sinkevo.views.invasibility import fate

_ANSWERS = {"sedentary": "Not here", "dispersive": "Yes", "coalition": "Some should"}
_GAINS = {"prey": "miss the worst of the predators' booms", "predators": "wait out the famines"}


def verdict(page: Page, p: Values, data: Data) -> Verdict:
    s = data.summary
    chosen = ("Chosen mutant", fate(s["invasion_exponent"]), "invasion_exponent")
    if "outcome" not in s:
        return Verdict("Following each resident through its cycles…", [chosen])
    if s["outcome"] == "no-predator":
        sentence = (
            "With no dispersal the predators starve, so there are no cycles to escape. "
            "Raise the births per prey eaten or shorten the handling time."
        )
        return Verdict(sentence, [("Predators", "die out"), chosen], outcome="outcome")
    rate, mixed = s["attracting_rate"], s["outcome"] == "coalition"
    kind = dict(zip(s["singular"], s["singular_class"], strict=True)).get(rate)
    story = (_coalition if mixed else _single)(page.focal(p).plural, rate, kind, data)
    numbers = [("Evolved dispersal", rounded(rate), "attracting_rate")]
    if mixed and s["end_rate"] is None:
        numbers = [
            ("Small steps reach", rounded(rate) if rate > SLOWEST else "about 0", "attracting_rate")
        ]
    elif mixed:
        stayers = ("Stayers", percent(s["sedentary_share"]), "sedentary_share")
        numbers = [stayers, ("Movers' dispersal", rounded(s["end_rate"]), "end_rate")]
    sentence = f"{_opening(page, p, s['outcome'])} {story}."
    return Verdict(sentence, [*numbers, chosen], _warning(page, p, data), "outcome")


def _opening(page: Page, p: Values, outcome: str) -> str:
    """The answer to the page's question; where both species move, what the other one does."""
    if page.species is not None:
        return f"{_ANSWERS[outcome]}:"
    other, rate = ("predators", p["mu"]) if page.focal(p).plural == "prey" else ("prey", p["m"])
    return f"If the {other} {'use the sink too' if rate else 'stay in the source'},"


def _single(focal: str, rate: float, kind: str | None, data: Data) -> str:
    if rate == 0:
        why = (
            "does not boom and bust" if data.facts["calm"] else "is too seldom worse than the sink"
        )
        return f"moving does not pay. The source {why}, so the {focal} evolve to stay in it"
    gain = f"{focal} in the sink {_GAINS[focal]}"
    if kind == "ess":
        return f"{gain}, so all evolve to move, about once in {rounded(1 / rate, 2)} units of time"
    if kind == "branching":
        return f"{gain}, so all evolve to move. Similar mutants still invade, but stayers cannot"
    if rate == SLOWEST:
        return f"movers can invade {focal} that stay, but selection keeps their rate very low"
    return (
        f"faster {focal} keep winning, up to the fastest rate allowed. "
        "Raise that limit to see where they stop"
    )


def _coalition(focal: str, rate: float, kind: str | None, data: Data) -> str:
    if data.facts["settlers"]:
        return f"{focal} that never move can invade by living in the sink for good"
    if data.summary["end_rate"] is None:
        return (
            f"no single rate is the end: {focal} that stay and {focal} that move invade each other"
        )
    swings = ", whose shares rise and fall" if data.summary["oscillating"] else ""
    mix = f"stayers and movers{swings}"
    if kind == "branching":
        return (
            f"moving pays until, at a rate of {rounded(rate)}, it has calmed the cycles. "
            f"There the {focal} split into {mix}"
        )
    if kind == "local-ess":
        return (
            f"small steps lead to a rate of {rounded(rate)}, but there {focal} that never move "
            f"can invade. The end is a mix of {mix}"
        )
    if rate == SLOWEST:
        return (
            f"it takes a leap. Slow movers fail, but faster ones invade {focal} that stay, "
            f"and the end is a mix of {mix}"
        )
    return f"each way of life invades the other, so the {focal} end as a mix of {mix}"


def _warning(page: Page, p: Values, data: Data) -> str:
    s = data.summary
    if any(data.facts["abrupt"]):
        rate = s["singular"][data.facts["abrupt"].index(True)]
        return (
            f"The residents' cycle changes abruptly at a rate of {rounded(rate)}, so small steps "
            "may mislead. Check with a full evolution run."
        )
    if s["outcome"] == "coalition" and s["end_rate"] is None:
        return "Where the two types end up could not be computed here. Try the Evolution view."
    if max(p[page.rate_name(p)], p["mutant"]) > p["rate_max"]:
        return "The chosen pair lies outside the plot. Raise the fastest possible dispersal."
    return ""
