"""The pages' models as text to edit, with each dispersal rate that evolves as a trait (eq. 1)."""

from sinkevo._numerals import exact
from sinkevo.declaration import MODEL, Values, parameter_lines
from sinkevo.models.dispersal.equations import START_PREDATORS, START_PREY_SHARE
from sinkevo.models.species import Species
from sinkevo.scenarios.dispersal import parameters as known
from sinkevo.scenarios.dispersal.parameters import Page

LESS = "In the editor, both species evolve together with one morph each, or one splits into many."


def typed(page: Page, p: Values) -> Values:
    """A species that neither moves nor evolves has no equation for the sink."""
    prey = page.focal(p).index is Species.PREY
    both = page.species is None
    prey_move, predators_move = both or prey or p["m"] > 0, both or not prey or p["mu"] > 0
    rate, who = page.rate_name(p), "NP" if both else "N" if prey else "P"
    rates = {"N": "m", "P": "mu"}
    whose = {"N": "prey's " * both, "P": "predators' " * both}
    # The rate that is held may lie beyond the range that the page draws.
    ends = {x: max(p["rate_max"], p[rates[x]] * (rates[x] != rate)) for x in who}
    N1, N2, P1, P2 = (f"sum({x}_j)" if x[0] in who else x for x in ("N1", "N2", "P1", "P2"))
    meet = prey_move and predators_move  # In the sink.
    lines = [
        *(
            f"trait {rates[x]} in 0..{exact(ends[x])} for {x}1, {x}2  # {whose[x]}dispersal rate"
            for x in who
        ),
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
        *[known.MU if prey else known.M] * (meet and not both),
    ]
    starts = [
        f"N1(0) = {START_PREY_SHARE}*K1  # prey in the source",
        "N2(0) = 0  # prey in the sink" * prey_move,
        f"P1(0) = {exact(START_PREDATORS)}  # predators in the source",
        "P2(0) = 0  # predators in the sink" * predators_move,
    ]
    first, last = ("".join(f"{line}\n" for line in part if line) for part in (lines, starts))
    values = {
        name: min(p[rates[x]], ends[x]) for name, x in zip(("resident", "mu"), who, strict=False)
    }
    values["mutant2" if both and not prey else "mutant"] = min(p["mutant"], p["rate_max"])
    chosen = {"species": rate, "view": "pip" if p.get("view") == "pip" else "coevolution"}
    return {
        MODEL: first + parameter_lines(p, *sliders) + last,
        **values,
        **(chosen if both else {}),
    }
