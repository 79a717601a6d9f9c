"""What the shared views know of a page: its landscape, its controls and its own findings."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sinkevo._numerals import counted
from sinkevo.declaration import Data, Parameter, Values, Verdict
from sinkevo.models.patch_selection.coess import Residents
from sinkevo.models.patch_selection.equations import Community
from sinkevo.plots.patches import Labels, abridged

TIED = "Tied species could divide their shared patches in other ways; the even split is shown."

_MOST_KEYS = 4
_LONGEST_NAME = 20


@dataclass(frozen=True, eq=False)
class Landscape:
    """A community and its names, which are plain text."""

    community: Community
    species: Sequence[str]
    patches: Sequence[str] = ()  # Without names, the patches are numbered.
    predation: bool = False
    order: str = ""  # How numbered patches lie, for the axis.

    @property
    def facts(self) -> dict[str, Any]:
        """For `Data.facts`, from which `labels_of` reads them back."""
        k = self.community.b.shape[1]
        return {"labels": [list(self.species), k, list(self.patches), self.predation, self.order]}


@dataclass(frozen=True, kw_only=True)
class PatchModel:
    landscape: Callable[[Values], Landscape]
    parameters: Sequence[Parameter]  # Those that `landscape` reads, the most telling first.
    idle: Callable[[Values], Collection[str]] | None = None
    # Further keys for the summary of the coESS.
    findings: Callable[[Values, Residents], Mapping[str, Any]] | None = None
    crowded: bool = False  # Whether the bars mark the sources that crowding has made sinks.
    # The verdict on the coESS when all species persist; without it, or on None, a general one.
    story: Callable[[Values, Data], Verdict | None] | None = None
    remedy: str = "Lower the variances or raise the growth rates."  # If all species are lost.
    rescue: str = "Lower its variance or raise its growth rate."  # If a competitor is.

    @property
    def names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    def values(self, p: Values) -> dict[str, Any]:
        """Those of `p` that are the model's own."""
        return {name: p[name] for name in self.names if name in p}

    def controls(self, *own: str, more: tuple[str, ...] = ()) -> dict[str, Any]:
        """A view's `key`, `more` and `idle`: its `own` controls first, then the page's."""
        key = tuple(dict.fromkeys([*own, *self.names]))[:_MOST_KEYS]
        return {"key": key, "more": (*more, *self.names), "idle": self.idle}


def labels_of(data: Data) -> Labels:
    return Labels(*data.facts["labels"])


def spoken(name: str) -> str:
    """A name for a verdict, which is plain text."""
    return abridged(name, _LONGEST_NAME)


def called(labels: Labels, i: int) -> str:
    """Species i inside a sentence."""
    name = labels.species[i]
    return f"the {name}" if name in ("prey", "predator") else spoken(name)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def count_patches(count: int) -> str:
    return counted(count, "patch", "patches")


def by_species(
    labels: Labels, label: str, values: Mapping[int, str], key: str = ""
) -> list[tuple[str, ...]]:
    """Labelled numbers for a verdict. A line never breaks inside a name."""
    names = [spoken(name).replace(" ", "\N{NO-BREAK SPACE}") for name in labels.species]
    return [(f"{label}, {names[i]}", text, key and f"{key}[{i}]") for i, text in values.items()]


def by_patch(labels: Labels, **tables: Any) -> dict[str, Any]:
    """Columns with one row for each species and patch, from [species][patch] tables."""
    patches = list(labels.patches or range(1, labels.k + 1))
    return {
        "species": [name for name in labels.species for _ in patches],
        "patch": patches * len(labels.species),
    } | {name: np.ravel(table) for name, table in tables.items()}


def by_time(labels: Labels, time: Any, **tables: Any) -> dict[str, Any]:
    """Columns with one row for each species and time, from [time][species] tables."""
    return {
        "species": [name for name in labels.species for _ in time],
        "time": np.tile(time, len(labels.species)),
    } | {name: np.transpose(table).ravel() for name, table in tables.items()}


def with_bars(curves: Mapping[str, Any], labels: Labels, **tables: Any) -> dict[str, Any]:
    """The columns of `curves`, and beside them those of a panel of bars, named "bar_...".

    The two have rows of their own. If the bars have fewer, they end in blanks; if the curves
    have, their last row is repeated, since programs expect no blank there.
    """
    left, right = (
        {name: np.asarray(column, object).tolist() for name, column in part.items()}
        for part in (curves, by_patch(labels, **tables))
    )
    rows = max(map(len, (*left.values(), *right.values())))
    return {name: cells + cells[-1:] * (rows - len(cells)) for name, cells in left.items()} | {
        f"bar_{name}": cells + [None] * (rows - len(cells)) for name, cells in right.items()
    }
