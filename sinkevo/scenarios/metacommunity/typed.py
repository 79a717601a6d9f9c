"""The shares of patches as text to edit (eqs. 1, 4 and 5)."""

from sinkevo.declaration import MODEL, Number, Values, parameter_lines
from sinkevo.scenarios.metacommunity.parameters import CONSTANTS, PARAMETERS

LESS = "The editor gets the shares of patches only, so dispersal does not evolve there."

_NUMBERS = {one.name: one for one in PARAMETERS if isinstance(one, Number)}
_EQUATIONS = """\
R0' = L*(1 - R0 - P) - (e0 + C)*R0 + eP*P  # patches with prey only
P' = C*R0 - (eP + e1)*P  # patches with both
L = alpha*gamma_x*(x0*R0 + xP*P)  # prey that arrive
C = beta*gamma_y*y*P  # predators that arrive
x0 = max(K*(1 - gamma_x/r), 0)  # prey in a patch alone
xP = (m + gamma_y)/(a*q)  # prey in a hunted patch
y = max(r*(x0 - xP)/(a*K), 0)  # its predators
risk(n, z) = (K/max(n, 1e-9))^z  # small populations die out sooner
e0 = e_R_min*risk(x0, z_x)
e1 = e_R_min*risk(xP, z_x)
eP = e_P_min*risk(y, z_y)
R0(0) = 0.5 in 0..1
P(0) = 0.1 in 0..1
"""


def typed(p: Values) -> Values:
    names = ("a", "gamma_x", "gamma_y", "z_x", *CONSTANTS)
    return {MODEL: _EQUATIONS + parameter_lines(p, *(_NUMBERS[name] for name in names))}
