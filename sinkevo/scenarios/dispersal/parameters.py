"""The ecological model's parameters, and what sets its three pages apart."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from sinkevo._errors import BeyondSolverError, SolverError
from sinkevo.declaration import Choice, Parameter, Values, linear, ordered
from sinkevo.models.dispersal.equations import Community
from sinkevo.models.species import Species
from sinkevo.plots import SPECIES, SpeciesLabels

_positive = partial(linear, positive=True)

B1 = _positive("b1", "Prey birth in source", "b_1", 4, (0.6, 8), (0, 50))
D1 = _positive("d1", "Prey death in source", "d_1", 0.5, (0.1, 0.55), (0, 10), step=0.005)
B2 = linear("b2", "Prey birth in sink", "b_2", 0.4, (0, 0.4), (0, 10), step=0.005)
D2 = _positive("d2", "Prey death in sink", "d_2", 0.75, (0.45, 10), (0, 50), log=True)
K1 = _positive("K1", "Sites in source", "K_1", 5000, (500, 8000), (0, 100_000), log=True)
A = _positive("a", "Attack rate", "a", 0.1, (0.02, 0.15), (0, 2))
H = linear("h", "Handling time", "h", 0.05, (0, 0.1), (0, 2))
THETA = _positive("theta", "Births per prey eaten", "θ", 0.3, (0.05, 0.4), (0, 2))
DELTA1 = _positive("delta1", "Predator death in source", "δ_1", 0.1, (0.1, 1), (0, 10))
DELTA2 = _positive("delta2", "Predator death in sink", "δ_2", 0.5, (0.02, 1), (0, 10), step=0.005)
ECOLOGY = (B1, D1, B2, D2, K1, A, H, THETA, DELTA1, DELTA2)

M = linear("m", "Resident prey dispersal", "m", 0.1, (0, 1), (0, 5), step=0.005)
MU = replace(M, name="mu", symbol="μ", meaning="Resident predator dispersal", default=0)
FOCUS = Choice(
    name="species",
    meaning="Species in focus",
    default="prey",
    options={"prey": "Prey", "predator": "Predator"},
)
RATE_MAX = linear("rate_max", "Fastest possible dispersal", "", 0.5, (0.25, 2), (0.1, 5), step=0.05)

RULES = (ordered(D1, B1), ordered(B2, D2))

_DEFAULTS = {parameter.name: parameter.default for parameter in ECOLOGY}


def symbol(one: SpeciesLabels) -> str:
    """Of its dispersal rate."""
    return (M, MU)[one.index].symbol


@contextlib.contextmanager
def refusing_violent_cycles() -> Iterator[None]:
    """Far beyond the sliders a cycle can exhaust the solver; blame the values that drive it."""
    try:
        yield
    except SolverError as error:
        raise BeyondSolverError(str(error), K1.name, A.name, DELTA1.name) from error


@dataclass(frozen=True)
class Page:
    """Views receive values alone, so each is built for its page."""

    slug: str
    species: Species | None  # The focal one; None if the parameter `species` says.

    @property
    def ecology(self) -> tuple[str, ...]:
        """The constants that matter. Prey that stay put never meet the sink's rates."""
        unused = (B2, D2) if self.species is Species.PREDATOR else ()
        return tuple(parameter.name for parameter in ECOLOGY if parameter not in unused)

    @property
    def rates(self) -> tuple[str, ...]:
        """The residents' dispersal rates that can be set."""
        return ("mu",) if self.species is Species.PREDATOR else ("m", "mu")

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """Every page knows every name, though it may allow only one value."""
        if self.species is None:
            return (*ECOLOGY, M, MU, FOCUS, RATE_MAX)
        only = self.species.name.lower()
        species = replace(FOCUS, default=only, options={only: FOCUS.options[only]})
        m = M if self.species is Species.PREY else replace(M, default=0, slider=None, limits=(0, 0))
        mu = replace(MU, meaning="Predator dispersal") if self.species is Species.PREY else MU
        return (*ECOLOGY, m, mu, species, RATE_MAX)

    @property
    def evolving(self) -> tuple[SpeciesLabels, ...]:
        return SPECIES if self.species is None else (SPECIES[self.species],)

    @property
    def constants(self) -> tuple[str, ...]:
        """The parameters that matter once the dispersal rates are left to evolve."""
        others = ("species",) if self.species is None else ("mu",) * (self.species is Species.PREY)
        return (*self.ecology, *others, "rate_max")

    @property
    def residents(self) -> tuple[str, ...]:
        """The parameters of a view of given residents."""
        return (*("species",) * (self.species is None), *self.rates, *self.ecology)

    def focal(self, p: Values) -> SpeciesLabels:
        return SPECIES[Species[p["species"].upper()] if self.species is None else self.species]

    def rate_name(self, p: Values) -> str:
        return (M, MU)[self.focal(p).index].name

    def community(self, p: Values) -> Community:
        """A dispersal rate missing from `p` is 0; any other missing constant has no effect."""
        return Community.of(_DEFAULTS | dict(p))

    def idle(self, p: Values) -> tuple[str, ...]:
        """Predators that neither move nor evolve never meet the sink's death rate."""
        return ("delta2",) if self.species is Species.PREY and p["mu"] == 0 else ()


ENEMY_FREE = Page("enemy-free-sink", Species.PREY)
VICTIMLESS = Page("victimless-sink", Species.PREDATOR)
COEVOLUTION = Page("coevolution", None)
