"""The pages' models as text to edit, with the focal species' dispersal as the trait (eq. 1)."""

from sinkevo._numerals import exact
from sinkevo.declaration import MODEL, Values, parameter_lines
from sinkevo.models.dispersal.equations import START_PREDATORS, START_PREY_SHARE
from sinkevo.models.species import Species
from sinkevo.scenarios.dispersal import parameters as known
from sinkevo.scenarios.dispersal.parameters import Page


def typed(page: Page, p: Values) -> Values:
    """A species that neither moves nor evolves has no equation for the sink."""
    prey = page.focal(p).index is Species.PREY
    prey_move, predators_move = prey or p["m"] > 0, not prey or p["mu"] > 0
    rate, who = page.rate_name(p), "N" if prey else "P"
    N1, N2, P1, P2 = (f"sum({x}_j)" if x[0] == who else x for x in ("N1", "N2", "P1", "P2"))
    meet = prey_move and predators_move  # In the sink.
    lines = [
        f"trait {rate} in 0..{exact(p['rate_max'])} for {who}1, {who}2  # dispersal rate",
        "f(N) = a/(1 + a*h*N)  # risk from one predator",
        f"N1' = N1*(b1*(1 - {N1}/K1) - d1 - f({N1})*{P1}){' + m*(N2 - N1)' * prey_move}",
        f"N2' = N2*(b2 - d2{f' - f({N2})*{P2}' * meet}) + m*(N1 - N2)" * prey_move,
        f"P1' = P1*(theta*f({N1})*{N1} - delta1){' + mu*(P2 - P1)' * predators_move}",
        f"P2' = P2*({f'theta*f({N2})*{N2} ' * meet}-{' ' * meet}delta2) + mu*(P1 - P2)"
        * predators_move,
    ]
    sliders = [
        *[known.D2] * prey_move,
        *[known.DELTA2] * predators_move,
        *(known.H, known.K1, known.B1, known.D1, known.A, known.THETA, known.DELTA1),
        *[known.B2] * prey_move,
        *[known.MU if prey else known.M] * meet,
    ]
    starts = [
        f"N1(0) = {START_PREY_SHARE}*K1  # prey in the source",
        "N2(0) = 0  # prey in the sink" * prey_move,
        f"P1(0) = {exact(START_PREDATORS)}  # predators in the source",
        "P2(0) = 0  # predators in the sink" * predators_move,
    ]
    first, last = ("".join(f"{line}\n" for line in part if line) for part in (lines, starts))
    resident, mutant = (min(p[name], p["rate_max"]) for name in (rate, "mutant"))
    return {
        MODEL: first + parameter_lines(p, *sliders) + last,
        "resident": resident,
        "mutant": mutant,
    }
