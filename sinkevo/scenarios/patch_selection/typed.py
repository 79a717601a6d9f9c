"""The model of `source-sink` as text to edit (eqs. 1 and 11), with the shares as traits."""

from collections.abc import Sequence

from sinkevo.declaration import MODEL, Number, Values, parameter_lines
from sinkevo.models.patch_selection import landscapes
from sinkevo.models.patch_selection.coess import coess

LESS = "The editor averages over random runs, which hardly settle while alpha is below 0.001."

_SETTLES = 1e-3
_EQUATIONS = """\
trait f in 0..1 for N  # prey's share in the sink
trait g in 0..1 for P  # predators' share in the sink
N' = N*((1 - f)*(r_source + sqrt(v_prey)*w1 - loss(N1, P1)) - f*(r_sink + loss(N2, P2)))  # prey
P' = P*((1 - g)*(gain(N1, P1) + sqrt(v_pred)*w2) + g*gain(N2, P2))  # predators
loss(n, p) = alpha*n + a*p
gain(n, p) = c*a*n - d - alpha*p
N1 = sum((1 - f_j)*N_j); N2 = sum(f_j*N_j)
P1 = sum((1 - g_j)*P_j); P2 = sum(g_j*P_j)
w1 ~ white; w2 ~ white
"""


def typed(numbers: Sequence[Number], p: Values) -> Values:
    """The residents are those of the coESS, and start at their mean densities."""
    found = coess(landscapes.source_sink(**{one.name: p[one.name] for one in numbers}))
    f, g = (round(float(share), 6) for share in found.p[:, 1])
    starts = "".join(f"{name}(0) = {x or 1:.3g}\n" for name, x in zip("NP", found.x, strict=True))
    evolving = p["alpha"] >= _SETTLES and p.get("view") not in ("simulate", "watch")
    return {
        MODEL: _EQUATIONS + parameter_lines(p, *numbers) + starts,
        "view": "coevolution" if evolving else "phase",
        "resident": f,
        "g": g,
        "seed": p["seed"],
    }
