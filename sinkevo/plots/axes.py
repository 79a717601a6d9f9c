"""Axes for shares, times, and densities of any size. Their ends are round, so they seldom move."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinkevo._numerals import power_of_ten, rounded
from sinkevo.numerics.arrays import Floats
from sinkevo.plots.log_ticks import log_ticks
from sinkevo.plots.panel import Axis, Settings, round_step, steady

_RUNGS = (1, 1.5, 2, 3, 4, 5, 7, 10)
_LOG_REACH = 13  # A logarithmic axis stretches by this many times more decades.
_DEEP = 12  # Decades. Beyond this, an axis squeezes the low densities.
_STEEP = 20  # Beyond this growth rate, an axis squeezes the large ones.


def percent_axis(title: str, span: tuple[float, float] = (0, 1), **settings: Any) -> Axis:
    return Axis(title, span, settings={"tickformat": ".0%"} | settings)


def run_axis(duration: float, t_end: float) -> Axis:
    """Up to t_end, or to a round time after a run that stopped early."""
    return Axis("Time", (0, min(steady(0, duration)[1], t_end) if duration > 0 else t_end))


def log_span(values: ArrayLike, margin: float = 1.05) -> tuple[float, float]:
    """Round ends (1, 2 or 5 times a power of ten) around the positive values."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known) & (known > 0)]
    low, high = (known.min() / margin, known.max() * margin) if known.size else (0.1, 10.0)
    powers = 10.0 ** np.arange(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 1)
    stops = np.outer(powers, (1, 2, 5)).ravel()
    return float(stops[stops <= low][-1]), float(stops[stops >= high][0])


def from_zero(values: Floats) -> tuple[float, float]:
    """From 0 to a round number, with room for a name above the highest."""
    top = 1.1 * np.nan_to_num(values).max() or 1.0
    return 0.0, math.ceil(top / round_step(top / 8)) * round_step(top / 8)


def frame(
    title: str, needed: ArrayLike, wanted: ArrayLike = (), *, log: bool, roomy: bool = False,
    reach: float = 0.62,
) -> Axis:  # fmt: skip
    """An axis around the densities `needed`, stretched some way towards those `wanted`.

    Both are given as log10, and NaN is ignored. A linear axis stretches by at most `reach`
    decades. A `roomy` axis shows the surroundings too.
    """
    core = np.asarray(needed, float).ravel()
    low, high = np.nanmin(core), np.nanmax(core)
    reach *= _LOG_REACH if log else 1
    everything = np.r_[core, np.clip(wanted, low - reach, high + reach)]
    low, high = np.clip([np.nanmin(everything), np.nanmax(everything)], -280, 280)
    if log:
        margin = (0.08 if roomy else 0.02) * (high - low) + 0.02
        low, high = max(low - margin, -300), min(high + margin, 300)
        return Axis(title, (_rung(low, math.floor), _rung(high, math.ceil)), True)
    low, high = 10**low, 10**high
    margin = 0.04 * high + roomy * (high - low) * (0.04 + 0.4 * low / high)
    bottom, top = low - margin, high + margin
    bottom *= bottom > (0.2 if roomy else 0.4) * top
    step = round_step((top - bottom) / 10)
    return Axis(title, (math.floor(bottom / step) * step, math.ceil(top / step) * step))


def _rung(exponent: float, towards: Callable[[float], int]) -> float:
    """The next round value below or above 10 ** exponent."""
    decade = math.floor(exponent)
    at = np.interp(exponent - decade, np.log10(_RUNGS), range(len(_RUNGS)))
    return float(_RUNGS[towards(at)] * 10.0**decade)


def densities(log10: ArrayLike) -> Floats:
    """10 ** log10, kept within the range of floating point."""
    return 10 ** np.clip(np.asarray(log10, float), -300, 300)


def powers_axis(title: str, low: float, high: float, ticks: int) -> Axis:
    """For sizes that can pass 1e308: it holds their logarithms, and only its labels are powers."""
    step = max(1, round(steady(0, (high - low) / ticks)[1]))
    powers = range(math.floor(low / step) * step, math.ceil(high / step) * step + 1, step)
    labels = [f"10<sup>{n}</sup>".replace("-", "−") if n else "1" for n in powers]
    settings = {"tickvals": list(powers), "ticktext": labels}
    return Axis(title, (powers[0], powers[-1]), settings=settings)


class Decades:
    """A logarithmic axis for densities too small for a float. It takes their logarithms."""

    def __init__(self, title: str, logs: Floats) -> None:
        known = logs[np.isfinite(logs)]
        low, high = (known.min(), known.max()) if known.size else (0.0, 1.0)
        low, high = math.floor(2 * low - 0.1) / 2, math.ceil(2 * high + 0.1) / 2
        self.squeezed = high - low > _DEEP
        if self.squeezed:
            depths = [0, *(m * 10**k for k in range(1, 9) for m in (1, 3))]
            low = -next((depth for depth in depths if depth >= -low), -low)
            # Every other depth, from the bottom up, leaves room for the labels.
            shown = [depth for depth in depths if 3 <= depth <= -low][::-2]
            ticks = [0, 3, *(-depth for depth in shown)]
            high = max(high, 4)
            labels = [rounded(10.0**n) if n >= 0 else power_of_ten(n) for n in ticks]
            settings: Settings = {"tickvals": self.place(np.array(ticks)), "ticktext": labels}
        else:
            settings = log_ticks(low, high, 6)
            settings["tickvals"] = np.log10(settings["tickvals"])
        bottom, top = self.place(np.array([low, high], float))
        self.axis = Axis(title, (bottom, top), settings=settings, squeezed=self.squeezed)

    def place(self, logs: Floats) -> Floats:
        return np.arcsinh(logs / 2) if self.squeezed else logs


def growth_axis(title: str, rates: Floats) -> tuple[Axis, Floats]:
    """An axis around 0, and the heights of `rates` on it: squeezed, if some are very steep."""
    low, high = min(rates.min(), -0.1), max(rates.max(), 0.1)
    if max(-low, high) <= _STEEP:
        return Axis(title, steady(1.05 * low, 1.3 * high)), rates
    marks = [sign * 10.0**k for sign in (-1, 1) for k in range(8)] + [0.0]
    ticks = {"tickvals": np.arcsinh(marks), "ticktext": [rounded(mark) for mark in marks]}
    bottom, top = np.arcsinh([-steady(1, -low, log=True)[1], steady(1, 5 * high, log=True)[1]])
    return Axis(title, (bottom, top), settings=ticks), np.arcsinh(rates)
