"""From the table to the numbers that all views share.

The reading of the file and the estimates are cached pieces, which no slider changes.
"""

from dataclasses import fields
from typing import Any

import numpy as np

from sinkevo._errors import InputError, quoted
from sinkevo._numerals import counted, exact, percent
from sinkevo.declaration import Data, Values, Work
from sinkevo.declaration.table import Upload
from sinkevo.models.census import equations, split
from sinkevo.models.census.equations import FEWEST_INTERVALS, Estimates
from sinkevo.scenarios.census.parameters import choices
from sinkevo.tables.counts import Choices, Reader
from sinkevo.tables.question import Question
from sinkevo.tables.sheet import listed

CLASSES = {1: "source", -1: "sink", 0: "cannot tell"}
# Aversions to risk, from the safest mix to the best single site. Long-run growth has 1.
THETA = 2.0 ** np.r_[8, 5, 3:-3:-0.5, -3:-7:-1, -12]
BEST = int(np.flatnonzero(THETA == 1)[0])


class UnreadError(InputError):
    """The table asks a question or has a fault. `reading` says how far it could be read."""

    def __init__(self, reading: dict[str, Any]) -> None:
        super().__init__(reading["error"], *reading["fields"])
        self.reading = reading


def compute(p: Values, work: Work) -> Data:
    read = work.piece(_read, p["table"], choices(p))
    reading = dict(read.facts["reading"])
    if "error" in reading:
        raise UnreadError(reading)
    sites = _unpacked(read, "all")
    S, shrink = equations.covariance(sites, p["shrink"])
    splits = split.rivals(sites, S)
    single, even, best = equations.growth(splits, sites.r, S)
    promised = delivered = None
    if read.facts["middle"] is not None:
        halves = _unpacked(read, "first"), _unpacked(read, "second")
        promised, delivered = split.trial(*halves, p["shrink"])
    pairs = np.triu(sites.shared >= FEWEST_INTERVALS, 1)
    if shrink > p["shrink"]:
        mended = f"The correlations were at odds, and so were discounted by {percent(shrink)}."
        reading["notes"] = [*reading["notes"][:1], mended, *reading["notes"][1:]]
    # The estimates stop at the last count above zero, so they cannot vouch for such a site.
    ended = read.arrays["ended_at_zero"]
    signs = np.where(ended, np.minimum(sites.sign, 0), sites.sign)
    summary = {
        "sites": read.facts["sites"],
        "dropped": reading["dropped"],
        "mu": sites.mu,
        "mu_low": sites.mu - sites.margin,
        "mu_high": sites.mu + sites.margin,
        "variance": sites.v,
        "r": sites.r,
        "site_class": [CLASSES[sign] for sign in signs.tolist()],
        "ended_at_zero": ended,
        "best_share": splits[2],
        "best_growth": best,
        "even_growth": even,
        "single_growth": single,
        "mean_correlation": sites.rho[pairs].mean() if pairs.any() else None,
        "shrink_used": shrink,
        "autocorrelation": sites.bounce,
        "trial_promised": promised,
        "trial_delivered": delivered,
        "reading": reading["sentence"],
        "notes": reading["notes"],
    }
    facts = {
        "reading": reading,
        "bounces": sites.bounces,
        "middle": read.facts["middle"],
        "tried": 0 if promised is None else read.arrays["first.kept"].size,
        "even_variance": equations.variance(splits[1], S),
        # The page `landscape` has one correlation, that of adjacent rows.
        "neighbours": (1 - shrink) * np.diag(sites.rho, 1).sum() / max(len(S) - 1, 1),
    }
    return Data(summary, {}, facts)


def with_counts(p: Values, work: Work) -> Data:
    data, read = compute(p, work), work.piece(_read, p["table"], choices(p))
    return Data(data.summary, {name: read.arrays[name] for name in ("years", "log")}, data.facts)


def with_frontier(p: Values, work: Work) -> Data:
    data, read = compute(p, work), work.piece(_read, p["table"], choices(p))
    sites = _unpacked(read, "all")
    S, _ = equations.covariance(sites, p["shrink"])
    mixes = np.array([split.best_split(sites.r, S, theta) for theta in THETA])
    return Data(data.summary, {"M": mixes @ sites.r, "V": equations.variance(mixes, S)}, data.facts)


def _read(table: Upload, given: Choices) -> Data:
    """A question or a fault is a result too, so that the file is not read again to repeat it."""
    text, reader = table.fetch(), None
    try:
        reader = Reader(text, given)
        counts = reader.read()
        if not equations.has_enough(counts.log).any():
            raise InputError(
                f"No site has the {FEWEST_INTERVALS + 1} counts above zero that an estimate needs. "
                f"The table was read as {reader.describe()}."
            )
    except InputError as error:
        refusal: dict[str, Any] = {"error": str(error), "fields": error._fields or ["table"]}
        if isinstance(error, Question):
            refusal |= {"question": error.question, "answers": list(error.answers.items())}
        return Data(facts={"reading": (reader.report() if reader else {}) | refusal})

    sites = equations.estimate(counts.years, counts.log)
    log, names = counts.log[sites.kept], [counts.sites[l] for l in sites.kept]
    arrays, middle = {"years": counts.years, "log": log} | _packed("all", sites), None
    arrays["ended_at_zero"] = counts.ended_at_zero[sites.kept]
    if halves := split.halves(counts.years, log):
        middle, first, second = halves
        arrays |= _packed("first", first) | _packed("second", second)
    dropped = [name for name in counts.sites if name not in names]
    notes = [*reader.notes, *_notes(sites)]
    if dropped:
        few = f"with fewer than {FEWEST_INTERVALS + 1} usable counts"
        notes = [f"Dropped {counted(len(dropped), 'site')} {few}: {listed(dropped)}.", *notes]
    first_year, last_year = (exact(float(year // 1)) for year in counts.years[[0, -1]])
    who = f"{quoted(given.species)} at " * bool(given.species)
    brief = f"{who}{counted(len(names), 'site')}, years {first_year} to {last_year}"
    how = reader.describe()
    told = {"brief": brief, "sentence": f"{brief}; read as {how}.", "how": f"Read as {how}."}
    reading = reader.report() | told | {"dropped": dropped, "notes": notes}
    return Data(arrays=arrays, facts={"reading": reading, "sites": names, "middle": middle})


def _packed(span: str, sites: Estimates) -> dict[str, Any]:
    return {f"{span}.{name}": array for name, array in vars(sites).items()}


def _unpacked(read: Data, span: str) -> Estimates:
    return Estimates(*(read.arrays[f"{span}.{one.name}"] for one in fields(Estimates)))


def _notes(sites: Estimates) -> list[str]:
    notes = []
    if apart := int(np.triu(sites.shared < FEWEST_INTERVALS, 1).sum()):
        notes.append(
            f"{counted(apart, 'pair')} of sites had too few intervals in common for a "
            "correlation, and counted as independent."
        )
    if steady := int((sites.v == 0).sum()):
        notes.append(f"At {counted(steady, 'site')} growth never varied, which looks free of risk.")
    return notes
