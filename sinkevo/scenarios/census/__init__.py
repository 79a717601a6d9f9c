"""The page `census`: from a user's counts over the years to sources, sinks and the best split."""

from pathlib import Path
from typing import Any

import numpy as np

from sinkevo.declaration import Data, Paper, Preset, Scenario, Section, Values, View
from sinkevo.scenarios.census import findings, pictures, verdicts
from sinkevo.scenarios.census.examples import EXAMPLES
from sinkevo.scenarios.census.parameters import NAMES_FIT, READING, SHRINK, TABLE

_BY_SITE = ("mu", "mu_low", "mu_high", "variance", "r", "site_class", "best_share")


def _counts_table(_: Values, data: Data) -> dict[str, Any]:
    log = data.arrays["log"]
    site, year = np.nonzero(np.isfinite(log))
    return {
        "site": [data.summary["sites"][l] for l in site],
        "year": data.arrays["years"][year],
        "count": [float(f"{count:.12g}") for count in np.exp(log[site, year])],
    }


def _sites_table(_: Values, data: Data) -> dict[str, Any]:
    return {"site": data.summary["sites"]} | {name: data.summary[name] for name in _BY_SITE}


def _frontier_table(_: Values, data: Data) -> dict[str, Any]:
    summary, arrays = data.summary, data.arrays
    return {
        "point": [*summary["sites"], *["frontier"] * arrays["M"].size],
        "variance": np.r_[summary["variance"], arrays["V"]],
        "mean": np.r_[summary["r"], arrays["M"]],
    }


def _trial_table(_: Values, data: Data) -> dict[str, Any]:
    trial = {
        name: data.summary[f"trial_{name}"] or [None] * 3 for name in ("promised", "delivered")
    }
    return {"split": list(verdicts.RIVALS), "all_years": verdicts.rivals(data)} | trial


def _view(name: str, title: str, *, mixes: bool = True, **parts: Any) -> View:
    """`shrink` is in sight where the picture shows a mix of sites."""
    reading = tuple(parameter.name for parameter in READING)
    return View(
        name=name,
        title=title,
        key=("table", "shrink") if mixes else ("table",),
        more=reading if mixes else ("shrink", *reading),
        draw=getattr(pictures, name),
        verdict=getattr(verdicts, name),
        **{"compute": findings.compute, "table": _sites_table} | parts,
    )


def _example(name: str, label: str, view: str) -> Preset:
    return Preset(name, f"Simulated: {label}", view, {"table": EXAMPLES[name]})


CENSUS = Scenario(
    slug="census",
    title="Your own counts",
    question="Which of your sites are sources, and would spreading out pay?",
    prose=Path(__file__).with_name("census.md"),
    diagram="census",
    parameters=(TABLE, SHRINK, *READING),
    presets=(
        _example("four", "four sites, 40 years", "growth"),
        _example("short", "their first 8 years", "growth"),
        _example("fickle", "three fickle sites", "split"),
        _example("together", "shared weather", "split"),
        _example("miscounted", "careless counting", "split"),
    ),
    views=(
        _view("counts", "Counts", mixes=False, compute=findings.with_counts, table=_counts_table),
        _view("growth", "Source or sink", mixes=False),
        _view("frontier", "Risk and return", compute=findings.with_frontier, table=_frontier_table),
        _view("split", "Best split"),
        _view("trial", "Fair test", table=_trial_table),
    ),
    rules=(NAMES_FIT,),
)
PAPER = Paper(
    rank=2,
    label="Counts over the years",
    theme="From field data to sources and sinks",
    citation=(
        "The estimates follow Dennis, B., Munholland, P. L. & Scott, J. M. (1991), Ecological "
        "Monographs 61."
    ),
    prose=Path(__file__).with_name("paper.md"),
    scenarios=(CENSUS,),
    section=Section.YOUR_OWN,
)
