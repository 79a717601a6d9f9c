"""The share of a mixed patch held by a mutant, integrated over the patch's life.

A mutant that disperses faster by d (slower if d < 0) starts with a share phi and then holds
f(t) = phi/(phi + (1 - phi) exp(d t)) (eq. A8). With the patch lost at rate lam,

    I = ∫ f exp(-lam t) dt        J = d ∫ f² exp(-lam t) dt = (lam + d) I - phi
"""

from sinkevo.models.metacommunity.special import lerch
from sinkevo.numerics.jit import kernel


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
        I = odds * lerch(lam / d + 1, odds) / d
    else:
        I = lerch(-lam / d, (1 - phi) / phi) / -d
    return I, (lam + d) * I - phi
