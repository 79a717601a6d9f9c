"""The share of a mixed patch held by a mutant, integrated over the patch's life.

A mutant that disperses faster by d (slower if d < 0) starts with a share phi and then holds
f(t) = phi/(phi + (1 - phi) exp(d t)) (eq. A8). With the patch lost at rate lam,

    I = ∫ f exp(-lam t) dt        J = d ∫ f² exp(-lam t) dt = (lam + d) I - phi
"""

import math

from sinkevo.numerics.jit import kernel

_TOLERANCE = 1e-16
_MOST_TERMS = 120
_SWITCH = 1.6  # Here both series in `_lerch` shrink by 0.62 a term, at worst.


@kernel
def share_integrals(phi: complex, d: complex, lam: complex, near: bool) -> tuple[complex, complex]:
    """I and J. With `near` they are exact only through d², but take complex numbers."""
    if near:
        step, v = d / lam, phi * (1 - phi)
        I = (phi - step * v * (1 - step * (1 - 2 * phi))) / lam
        return I, step * phi * (phi - 2 * step * v)
    return _exact(phi.real, d.real, lam.real)


@kernel
def _exact(phi: float, d: float, lam: float) -> tuple[float, float]:
    if d == 0:
        return phi / lam, 0.0
    if d > 0:
        odds = phi / (1 - phi)
        I = odds * _lerch(lam / d + 1, odds) / d
    else:
        I = _lerch(-lam / d, (1 - phi) / phi) / -d
    return I, (lam + d) * I - phi


@kernel
def _lerch(b: float, w: float) -> float:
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
