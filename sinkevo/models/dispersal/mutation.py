"""The mutation-selection equations (the paper's eq. 2), on a grid of dispersal rates.

    dn_i/dt = g_i n_i + m (n_j - n_i) + (s^2/2) B_i d2n_i/dm2
    dp_i/dt = G_i p_i + mu (p_j - p_i) + (sigma^2/2) C_i d2p_i/dmu2

Here the community's growth and birth rates are compiled into the solver, `splitting`.
"""

from sinkevo.models.dispersal.equations import birth_rates, growth_rates
from sinkevo.models.dispersal.mutation_selection import splitting
from sinkevo.models.dispersal.mutation_selection.splitting import Course, Leg
from sinkevo.numerics.arrays import Floats
from sinkevo.numerics.jit import inlined, vector_loop


@inlined
def _slopes(y: Floats, leg: Leg, out: Floats) -> None:
    N1, N2, P1, P2 = densities = splitting.densities(y)
    splitting.slopes(y, leg, densities, growth_rates(leg.model, N1, N2, P1, P2), out)


@vector_loop
def follow(course: Course) -> bool:
    """Growth, dispersal and mutation of every phenotype, through the times of a course (eq. 2)."""
    return splitting.follow(_slopes, birth_rates, course)
