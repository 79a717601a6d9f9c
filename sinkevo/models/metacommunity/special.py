"""A special function that the kernels need, and cannot take from SciPy."""

import math

from sinkevo.numerics.jit import kernel

_TOLERANCE = 1e-16
_MOST_TERMS = 120
_SWITCH = 1.6  # Here both series in `lerch` shrink by 0.62 a term, at worst.


@kernel
def lerch(b: float, w: float) -> float:
    """∫ s^(b - 1)/(1 + w s) ds over (0, 1), which is 2F1(1, 1; b + 1; w/(1 + w))/(b (1 + w))."""
    if w <= _SWITCH or b > _MOST_TERMS:
        z, term, total = w / (1 + w), 1.0, 1.0
        for n in range(1, _MOST_TERMS):
            term *= n * z / (b + n)
            total += term
            if term < _TOLERANCE:
                break
        return total / (b * (1 + w))
    # The reflection: pi w^-b/sin(pi b), plus the sum of (-w)^-k/(k - b) over k >= 1.
    nearest, ratio, power, total = round(b), -1 / w, 1.0, 0.0
    for k in range(1, _MOST_TERMS):
        power *= ratio
        if k != nearest:
            total += power / (k - b)
        if abs(power) * w * (1 + b) < _TOLERANCE:
            if k < nearest:
                return total
            break
    if nearest == 0:
        return total + math.pi * w**-b / math.sin(math.pi * b)
    # At whole b the first part and the term k = b have poles that cancel, so take them together.
    offset = (b - nearest) or 1e-100
    angle = math.pi * offset
    log_sinc = math.log(angle / math.sin(angle)) if abs(offset) > 1e-4 else angle**2 / 6
    return total + ratio**nearest * math.expm1(log_sinc - offset * math.log(w)) / offset
