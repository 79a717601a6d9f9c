"""Long-run growth without density dependence, and the split that maximises it (eqs. 1 to 3)."""

import math
from dataclasses import dataclass, replace
from typing import TypeVar

from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.bracket import edge

Share = TypeVar("Share", float, Floats)

_ROUNDING = 1e-14  # A log growth rate this close to 0 is break-even.


@dataclass(frozen=True)
class Habitats:
    """Yields are recruits per parent. A parent puts a share f of its offspring in habitat 1."""

    mS_a: float  # Habitat 1 in a catastrophe; at most mS_b.
    mS_b: float  # Habitat 1 otherwise.
    mS_c: float  # Habitat 2, always.
    p: float  # The chance of a catastrophe, independent between generations.

    def yields(self, f: Share) -> tuple[Share, Share]:
        """N(t + 1)/N(t) in a catastrophe and in a good year (eq. 1)."""
        steady = (1 - f) * self.mS_c
        return f * self.mS_a + steady, f * self.mS_b + steady

    def log_yields(self, f: float) -> tuple[float, float]:
        bad, good = self.yields(f)
        return math.log(bad) if bad else -math.inf, math.log(good)

    def arithmetic_growth(self, f: Share) -> Share:
        bad, good = self.yields(f)
        return self.p * bad + (1 - self.p) * good

    def log_growth(self, f: float) -> float:
        """The logarithm of the long-run growth factor G(f) (eq. 2). It is concave in f."""
        bad, good = self.log_yields(f)
        rate = self.p * bad + (1 - self.p) * good if self.p else good
        return 0.0 if abs(rate) < _ROUNDING else rate

    def growth(self, f: float) -> float:
        """G(f), the geometric mean of the yields."""
        return math.exp(self.log_growth(f))

    def growth_curves(self, shares: Floats) -> tuple[Floats, Floats]:
        """G and the arithmetic mean of the yields, at many shares at once."""
        bad, good = self.yields(shares)
        return bad**self.p * good ** (1 - self.p), self.arithmetic_growth(shares)

    def best_share(self) -> float:
        """The share with the greatest long-run growth (eq. 3).

        The formula holds where ln G rises at f = 0 and falls at f = 1. Otherwise the best share is
        an end, and ties go to 0.
        """
        A, B, C, p = self.mS_a, self.mS_b, self.mS_c, self.p
        gain = p * (A - C) + (1 - p) * (B - C)
        if gain <= 0:
            return 0.0
        if p == 0 or A >= C:
            return 1.0
        return min(1.0, C * gain / ((C - A) * (B - C)))

    def best_growth(self) -> float:
        return self.growth(self.best_share())

    def persisting_shares(self) -> tuple[float, float] | None:
        """The ends of the interval of f in which G > 1."""

        def grows(f: float) -> bool:
            return self.log_growth(f) > 0

        best = self.best_share()
        return (edge(grows, best, 0.0), edge(grows, best, 1.0)) if grows(best) else None

    def risk_limit(self, f: float) -> float | None:
        """The supremum of the p at which G(f) > 1; ln G is linear in p."""
        bad, good = self.log_yields(f)
        if good <= 0:
            return None
        return 1.0 if bad >= 0 else good / (good - bad)

    def greatest_risk(self) -> float | None:
        """The supremum of the p at which some split persists."""

        def persists(p: float) -> bool:
            return replace(self, p=p).best_growth() > 1

        return edge(persists, 0.0, 1.0) if persists(0.0) else None

    def hedging_risks(self) -> tuple[float, float] | None:
        """The p between which the best split uses both habitats, if there are such."""
        A, B, C = self.mS_a, self.mS_b, self.mS_c
        return (A * (B - C) / (C * (B - A)), (B - C) / (B - A)) if A < C < B else None
