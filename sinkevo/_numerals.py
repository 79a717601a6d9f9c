"""Numbers as people type them, and as a page shows them."""

import math
import re

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–‐‑", "-"))
_DECIMAL = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LONGEST = 100


class AmbiguousNumberError(ValueError):
    """A comma that could be a decimal mark or a thousands separator."""


def read_number(text: str) -> float:
    """Read "0.5", "0,5", "5e-1" or "1/2". Raises ValueError for all else, and for "1,000"."""
    text = text.strip().translate(_MINUS_SIGNS)
    if len(text) > _LONGEST:
        raise ValueError("too long for a number")
    if text.count("/") == 1:
        above, below = map(read_number, text.split("/"))
        value = above / below if below else math.nan
    elif _THOUSANDS.fullmatch(text):
        whole, decimal = text.replace(",", ""), float(text.replace(",", "."))
        raise AmbiguousNumberError(f"could mean {whole} or {decimal:g}; type one of these")
    else:
        value = float(text.replace(",", ".")) if _DECIMAL.fullmatch(text) else math.nan
    if not math.isfinite(value):
        raise ValueError("not a number")
    return value


def exact(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(value).removesuffix(".0").replace("e+", "e").replace("e-0", "e-")


def rounded(value: float, digits: int = 3) -> str:
    """For verdicts and labels: 0.158, 25,000, 1.2 × 10⁻⁶, with a true minus sign."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        factor = f"{rounded(float(mantissa), digits)}\N{NBSP}×\N{NBSP}"
        return factor * (float(mantissa) != 1) + power_of_ten(int(exponent))
    short = float(f"{value:.{digits}g}")
    text = f"{value:,.0f}" if abs(short) >= 10**digits else f"{short:,.10g}"
    return text.replace("-", "−")


def power_of_ten(exponent: int) -> str:
    """10⁻⁶⁵⁰, for sizes known only by their logarithm."""
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def from_log10(log10: float, digits: int = 3, *, reach: float = 300) -> str:
    """A size from its logarithm; beyond `reach` decades, as a bare power of ten."""
    return rounded(10**log10, digits) if abs(log10) < reach else power_of_ten(round(log10))


def percent(share: float) -> str:
    """A share as 7%, or as 0.4% and 99.6% where rounding would say none or all."""
    return f"{share:.1%}" if 0 < min(share, 1 - share) < 0.01 else f"{share:.0%}"


def counted(count: int, thing: str, plural: str = "") -> str:
    return f"{count:,} {thing if count == 1 else plural or thing + 's'}"


def chance(share: float) -> str:
    """A `percent` that never rounds to none or to all."""
    if 0 < min(share, 1 - share) < 0.001:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return percent(share)
