"""What each picture shows, in a sentence, with the cautions that belong beside it."""

import itertools
from collections.abc import Sequence

import numpy as np

from sinkevo._errors import quoted
from sinkevo._numerals import counted, percent, rounded
from sinkevo.declaration import Data, Values, Verdict
from sinkevo.plots.patches import told_apart
from sinkevo.scenarios.census.findings import BEST
from sinkevo.tables.sheet import joined

RIVALS = ("Best single site", "Even split", "Best split")
ENDED = "ended at zero"
_RIVAL_KEYS = ("single_growth", "even_growth", "best_growth")
_WHOLE = 0.995  # A share that prints as 100%.
_MANY = 10  # Sites, from which some 95% interval is quite likely to miss.
_CROWDING = "A crowded site stops growing, so even a good source can show no trend."


def rate(value: float) -> str:
    """A growth rate with its sign, to the same place as others of its usual size."""
    value = round(float(value), 12)
    text = f"{value:.3f}".replace("-", "−") if 0.001 <= abs(value) < 10 else rounded(value, 2)
    return "+" * (value > 0) + text


def counts(_: Values, data: Data) -> Verdict:
    summary = data.summary
    sites, mu = _sites(data), np.where(summary["ended_at_zero"], -1, summary["mu"])
    rose, fell = int((mu > 0).sum()), int((mu < 0).sum())
    if len(sites) == 1:
        change = f"at {quoted(sites[0])} {'rose' if rose else 'fell' if fell else 'held steady'}"
    else:
        change = f"rose at {counted(rose, 'site')} and fell at {fell}"
    sentence = (
        f"From the first count to the last, numbers {change}. A run of lucky or unlucky years can "
        "do that too: the next tab asks if it is more than luck."
    )
    made = int(np.isfinite(data.arrays["log"]).sum())
    said = Verdict(sentence, warning=_ended(data))
    return said.adding({"Sites used": len(sites), "Counts used": made}, "{:,}".format)


def growth(_: Values, data: Data) -> Verdict:
    summary = data.summary
    sources, sinks, unsure, ended = (
        [site for site, its in zip(_sites(data), fates(data), strict=True) if its == kind]
        for kind in ("source", "sink", "cannot tell", ENDED)
    )
    known = [
        f"{quoted(sites[0])} is a {kind}" if len(sites) == 1 else f"{len(sites)} sites are {kind}s"
        for kind, sites in (("source", sources), ("sink", sinks))
        if sites
    ]
    if ended:
        known.insert(0, f"{_these(ended)} ended at zero")
    if not known:
        where = "any site" if len(unsure) > 1 else quoted(unsure[0])
        sentence = (
            f"These counts cannot tell whether {where} is a source or a sink: luck alone could "
            "explain the trend. More years would narrow the range."
        )
    else:
        rest = quoted(unsure[0]) if len(unsure) == 1 else f"the other {len(unsure)}"
        doubt = f" At {rest}, luck alone could explain the trend." * bool(unsure)
        sentence = f"By these counts, {joined(known)}.{doubt}"
    tally = {"Sources": sources, "Sinks": sinks, "Cannot tell": unsure}
    tally |= {"Ended at 0": ended} if ended else {}
    caution = f"{_CROWDING} {_miscounts(data, 'makes a site look more variable than it is')}"
    if (sources or sinks) and len(summary["sites"]) >= _MANY:
        caution = f"By luck alone, one site in twenty would get a verdict. {caution}"
    if ended:
        caution = f"A cross shows growth only up to the last count above zero. {caution}"
    said = Verdict(sentence, [], caution, "site_class")
    return said.adding({label: len(sites) for label, sites in tally.items()}, str)


def frontier(_: Values, data: Data) -> Verdict:
    summary = data.summary
    alone = float(np.dot(summary["best_share"], summary["variance"]))
    mixed = float(data.arrays["V"][BEST])
    if max(summary["best_share"]) >= _WHOLE or not alone:
        sentence = "Mixing gains nothing here: one site on its own does as well as any mix."
    else:
        sentence = (
            "Good years at one site offset bad years at another: the best mix has "
            f"{percent(max(1 - mixed / alone, 0))} less variance than the sites in it."
        )
    numbers: list[tuple[str, ...]] = [
        ("Variance of its sites", rounded(alone), "V_alone"),
        ("Variance of the mix", rounded(round(mixed, 12)), "V_mixed"),
    ]
    if summary["mean_correlation"] is not None:
        numbers.append(
            ("Mean correlation", rounded(round(summary["mean_correlation"], 2)), "mean_correlation")
        )
    derived = {"V_alone": alone, "V_mixed": mixed}
    return Verdict(sentence, numbers, _ended(data) + _miscounts(data), derived=derived)


def split(_: Values, data: Data) -> Verdict:
    summary = data.summary
    rates = rivals(data)
    single, _even, best = rates
    site = quoted(_sites(data)[int(np.argmax(summary["mu"]))])
    shares = _shares(_sites(data), summary["best_share"])
    if len(summary["sites"]) == 1:
        sentence = "With one site there is nothing to split."
    elif max(summary["best_share"]) >= _WHOLE:
        sentence = f"By these counts spreading out does not pay: no split beats {site} alone."
    elif best <= 0:
        sentence = f"Spreading out would only slow the decline. The best split has {shares}."
    else:
        gain = "grow, though no site does" if single <= 0 else "outgrow any one site"
        sentence = f"By these counts spreading out pays: a population with {shares} would {gain}."
    test = ""
    if (delivered := summary["trial_delivered"]) is not None:
        promised = summary["trial_promised"]
        test = (
            f": chosen on the early years alone, it gave {rate(delivered[2])} in the later ones, "
            f"against {rate(promised[2])} expected"
        )
    caution = f"Hindsight tends to flatter the best split{test}. {_miscounts(data)} {_CROWDING}"
    return Verdict(sentence, _by_rival(rates), _ended(data) + caution)


def trial(_: Values, data: Data) -> Verdict:
    summary, tried = data.summary, data.facts["tried"]
    promised, delivered = summary["trial_promised"], summary["trial_delivered"]
    if delivered is None:
        sentence = (
            "These counts are too few for a fair test: it needs two sites with four counts in "
            "each half of the years."
        )
        return Verdict(sentence, _by_rival(rivals(data)))
    single, even, best = np.round(delivered, 9)
    beaten = [
        name for name, one in (("best single site", single), ("even split", even)) if one > best
    ]
    outcome = f"the {' and the '.join(beaten)} did better" if beaten else "neither rival did better"
    sentence = (
        f"The split chosen on the early years promised {rate(promised[2])} a year. In the later "
        f"years it gave {rate(best)}, and {outcome}."
    )
    left_out = len(summary["sites"]) - tried
    caution = f" It leaves out {counted(left_out, 'site')} with too few counts." * bool(left_out)
    numbers = [
        (f"{name}, later", value, f"trial_delivered[{i}]")
        for i, (name, value, _) in enumerate(_by_rival(delivered))
    ]
    caution += f" {_miscounts(data, 'inflates the gain in both halves')}" * data.facts["bounces"]
    return Verdict(
        sentence, numbers, f"{_ended(data)}One test is itself a matter of luck.{caution}"
    )


def fates(data: Data) -> list[str]:
    """Each site's class, unless it ENDED."""
    pairs = zip(data.summary["site_class"], data.summary["ended_at_zero"], strict=True)
    return [ENDED if ended else kind for kind, ended in pairs]


def rivals(data: Data) -> list[float]:
    return [data.summary[key] for key in _RIVAL_KEYS]


def _shares(sites: Sequence[str], shares: Sequence[float]) -> str:
    """As in: 60% at “a”, 30% at “b” and 10% at 4 other sites."""
    used = sorted(
        ((share, site) for share, site in zip(shares, sites, strict=True) if share), reverse=True
    )
    named = used if len(used) <= 3 else used[:2]
    parts = [f"{percent(share)} at {quoted(site)}" for share, site in named]
    if rest := used[len(named) :]:
        parts.append(f"{percent(sum(share for share, _ in rest))} at {len(rest)} other sites")
    return joined(parts)


def _sites(data: Data) -> list[str]:
    """Short enough to be quoted whole."""
    return told_apart(data.summary["sites"], 40)


def _these(sites: Sequence[str]) -> str:
    return quoted(sites[0]) if len(sites) == 1 else f"{len(sites)} sites"


def _ended(data: Data) -> str:
    """To open a caution."""
    ended = list(itertools.compress(_sites(data), data.summary["ended_at_zero"]))
    return f"{_these(ended)} ended at zero, and zeros are left out here. " if ended else ""


def _by_rival(rates: Sequence[float]) -> list[tuple[str, ...]]:
    return list(zip(RIVALS, map(rate, rates), _RIVAL_KEYS, strict=True))


def _miscounts(data: Data, effect: str = "inflates the gain from spreading") -> str:
    if not data.facts["bounces"]:
        return "Counting error can mislead too."
    return f"Here rises tend to follow falls, which hints at counting error. That {effect}."
