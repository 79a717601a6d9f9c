"""What a mutation-selection run came to, in words."""

from sinkevo._numerals import percent, rounded
from sinkevo.analysis.humps import RAREST
from sinkevo.declaration import Data, Values, Verdict
from sinkevo.models.dispersal.evolution import Run
from sinkevo.plots import SPECIES, SpeciesLabels
from sinkevo.scenarios.dispersal.parameters import Page
from sinkevo.scenarios.dispersal.runs import MOVING, history, run_shown
from sinkevo.views import phenotypes

_WIDE_SWING = 0.2
_GONE = 1e-6  # A late mean abundance below this is extinction.
_REASONS = ("sit out the predators' booms", "outlast the prey's crashes")
_ENDS = {"sedentary": "all staying", "dispersive": "all moving", "coalition": "stayers and movers"}
# By whether the prey, and whether the predators, use the sink.
_WHO_FOLLOWS = {
    (True, True): "The predators follow, yet the prey keep using the sink",
    (False, True): "The predators take the sink, so it is no refuge",
    (True, False): "The predators do not follow, so the sink stays a refuge",
    (False, False): "Neither takes to the sink",
}


def verdict(page: Page, p: Values, data: Data) -> Verdict:
    run, species, found = run_shown(page, p, data), page.evolving, data.summary
    if not found:
        return phenotypes.verdict(history(run, data, species[0]), "dispersal rate")
    outcome = f"{species[-1].name}_outcome"
    sizes = [
        (f"Mean {one.plural}", rounded(found[f"{one.name}_mean"]), f"{one.name}_mean")
        for one in SPECIES
    ]
    if collapse := _collapse(run, data, species[0]):
        return Verdict(collapse, sizes, outcome=outcome)
    numbers = []
    for one in species:
        who = one.plural.capitalize()
        staying = f"{one.name}_staying"
        numbers.append((f"{who} staying", percent(round(found[staying], 3)), staying))
        if rate := found[f"{one.name}_rate"]:
            whose = "Movers'" if len(species) == 1 else f"{one.name.capitalize()} movers'"
            numbers.append((f"{whose} rate", rounded(rate), f"{one.name}_rate"))
    if len(numbers) == 1:
        numbers.append(sizes[species[0].index])
    if len(species) == 1:
        sentence = _answer(run, data, species[0])
    else:
        prey, predators = (found[f"{one.name}_outcome"] in MOVING for one in species)
        first, second = (_fate(run, data, one) for one in species)
        fates = f"both {first}" if first == second else f"prey {first}; predators {second}"
        sentence = f"{_WHO_FOLLOWS[prey, predators]}: {fates}."
    return Verdict(
        sentence, numbers, _warning(run, data, species) or _discord(run, data, species[0]), outcome
    )


def _collapse(run: Run, data: Data, one: SpeciesLabels) -> str:
    """What to say if a species is lost, or nothing."""
    prey_gone, gone = (data.summary[f"{each.name}_mean"] < _GONE for each in SPECIES)
    if prey_gone:
        return (
            "The prey all but die out, as they lose too many to the sink. Raise their birth rate "
            "in the source, or lower the starting rate."
        )
    if data.summary[f"{one.name}_outcome"] == "no-predator":
        fate = "The predators die out: the source" if gone else "The source alone"
        return (
            f"{fate} holds too few prey to feed {'them' if gone else 'the predators'}. Raise the "
            "births per prey eaten, or lower the handling time or their death rate"
            f"{' or dispersal' * (run.community.mu > 0)}."
        )
    return gone * (
        "The predators all but die out, though they could live here if nobody moved. Lower "
        "the starting rate or the mutation size, or lengthen the run."
    )


def _answer(run: Run, data: Data, one: SpeciesLabels) -> str:
    """Whether this species should move."""
    outcome, fate = data.summary[f"{one.name}_outcome"], _fate(run, data, one)
    if outcome not in MOVING and data.facts["adaptive"]:
        return f"Not in this run: the {one.plural} {fate}."
    if outcome not in MOVING:
        return f"Not here: the {one.plural} {fate}, as visits to the sink cost more than they save."
    if not data.facts["sink_ever_better"]:
        return (
            f"No: the sink is never the better place. Some {one.plural} still visit it, as the run "
            "is too short, or mutation too strong, for selection to remove them."
        )
    if outcome == "dispersive":
        return f"Yes: the {one.plural} {fate}, where they {_REASONS[one.index]}."
    staying, slow, swing = (data.summary[f"{one.name}_{k}"] for k in ("staying", "share", "swing"))
    if swing > _WIDE_SWING and abs(slow - staying) < RAREST:  # The swing is that of the slow.
        low, high = (percent(round(x, 2)) for x in data.arrays["late_shares"][one.index])
        return (
            f"Yes, some should: the {one.plural} {fate}, but the share that stays has not settled: "
            f"it spans {low} to {high}."
        )
    reason = _REASONS[one.index]
    return f"Yes, some should: the {one.plural} {fate}. Movers {reason} in the sink."


def _fate(run: Run, data: Data, one: SpeciesLabels) -> str:
    outcome, peak = (data.summary[f"{one.name}_{key}"] for key in ("outcome", "peak"))
    if outcome == "sedentary":
        tried = peak > max(0.05, 1.5 * run.rate0)
        return "have tried moving and given it up" if tried else "stay in the source"
    if outcome == "dispersive":
        return "all evolve to visit the sink"
    return "split into stayers and movers"


def _warning(run: Run, data: Data, species: tuple[SpeciesLabels, ...]) -> str:
    for one in species:
        late = history(run, data, one).late
        if late[-1] > 0.02 and late[-1] > 0.4 * late[-2]:
            return f"The {one.plural} press against the fastest rate allowed; raise that limit."
    return ""


def _discord(run: Run, data: Data, one: SpeciesLabels) -> str:
    """Why the tabs that use adaptive dynamics end otherwise, if they do."""
    other = data.facts["adaptive"]
    if not other or other["outcome"] not in _ENDS:
        return ""
    share, late = other["sedentary_share"], history(run, data, one).late
    # Mutation fills in the whole way from staying to where the movers would be.
    between = late[run.rates <= (other["end_rate"] or other["attracting_rate"])]
    if other["outcome"] == "coalition" and share is not None and min(share, 1 - share) < RAREST:
        why = f"One type is then under {percent(RAREST)}, too rare to count here."
    elif other["outcome"] != "sedentary" and between.min() > RAREST * late.max():
        why = "Here mutation blurs staying and moving into one type."
    elif run.floor:
        why = "Here the extinction floor removes rare mutants before they can spread."
    else:
        start = f", or its start at {rounded(run.rate0)} may lead elsewhere" * (run.rate0 > 0)
        why = f"This run may be too short to get there{start}."
    end = _ENDS[other["outcome"]]
    return f"Invasion and Map, which allow tiny mutations unlimited time, end with {end}. {why}"
