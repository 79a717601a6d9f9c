"""The controls that follow from a typed model: its own sliders, and the page's, fitted to it."""

import math
from dataclasses import dataclass, replace

from sinkevo._errors import InputError
from sinkevo._numerals import rounded
from sinkevo.declaration import MODEL, Choice, Number, Parameter, Values
from sinkevo.models.typed.equations import LARGEST_NUMBER, Model, Quantity, Span, read, usual_trait
from sinkevo.models.typed.schedule import schedule
from sinkevo.models.typed.system import System
from sinkevo.models.typed.tokens import ModelError
from sinkevo.plots.panel import literal
from sinkevo.views import portrait
from sinkevo.views.watch import SEED

_ANY = (-LARGEST_NUMBER, LARGEST_NUMBER)
_LONGEST_LABEL = 40
_MOST_JUMPS = 100_000  # Of one line in a run; unless its length is given, in one of
_USUAL_RUN = 100.0


@dataclass(frozen=True, kw_only=True)
class Duration(Number):
    """None leaves it to the view."""

    def parse(self, given: object) -> float | None:
        return super().parse(None if isinstance(given, str) and given.strip() == "auto" else given)

    def text(self, value: float | None) -> str:
        return "auto" if value is None else super().text(value)

    def allowed(self) -> str:
        return super().allowed().replace("“off”", "“auto”")


T_END = Duration(
    name="t_end", meaning="Length of the run", default=None, lowest="off", log=True,
    slider=(1, 1e5), limits=(1e-6, 1e9),
)  # fmt: skip
MUTATION_SIZE = Number(
    name="mutation_size", meaning="Mutation size", default=0.02, slider=(0.005, 0.1),
    limits=(0, 0.25), unit="share of the trait's range",
)  # fmt: skip


def label(one: Quantity) -> str:
    """Its comment, cut short; blank if it has none."""
    text = one.comment
    text = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1].rstrip() + "…"
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def spoken(one: Quantity) -> str:
    """For the middle of a sentence: "prey (n)"."""
    return f"{one.comment} ({one.name})" if 0 < len(one.comment) <= _LONGEST_LABEL else one.name


def subject(one: Quantity) -> str:
    """To take a verb in the singular: "n (rabbits)"."""
    return f"{one.name} ({one.comment})" if 0 < len(one.comment) <= _LONGEST_LABEL else one.name


def title(one: Quantity) -> str:
    """For an axis."""
    return f"{literal(label(one))} <i>{one.name}</i>".strip()


def estimate(value: float, error: float | None) -> str:
    """With its standard error, if that shows beside its digits."""
    if not error or error < 1e-4 * abs(value) or error < 1e-12:
        return rounded(value)
    digits = -math.floor(math.log10(error))
    return f"{rounded(round(value, digits) + 0.0, 6)} ± {rounded(error, 1)}"


def declared(model: Model) -> list[Number]:
    """The text's parameters, and last the second species' trait."""
    numbers = [
        Number(
            name=one.name, meaning=label(one) or one.name, symbol=one.name * bool(one.comment),
            default=one.value, limits=_ANY, slider=one.span or _around(one.value),
        )
        for one in model.parameters
    ]  # fmt: skip
    for one in model.traits[1:]:
        whose = _whose("Resident", one)
        numbers[-1] = replace(numbers[-1], meaning=whose, symbol="", limits=one.span or _ANY)
    return numbers


def setting(model: Model, name: str) -> str:
    """The name of a setting that is newer than some texts. Their own names win."""
    while any(one.name == name for one in model.parameters):
        name += "_"
    return name


def residents(model: Model) -> tuple[str, ...]:
    """The settings that hold each species' trait."""
    return ("resident", *(one.name for one in model.traits[1:]))[: len(model.traits)]


def mutants(model: Model) -> tuple[str, ...]:
    return ("mutant", setting(model, "mutant2"))[: len(model.traits)]


def further_controls(model: Model) -> list[Parameter]:
    """Those that only a model with noise or a second trait has."""
    found: list[Parameter] = [replace(SEED, name=setting(model, "seed"))] * bool(model.draws)
    for one in model.traits[1:]:
        span, options = (
            one.span or _ANY,
            {it.name: _option(label(it), it.name) for it in model.traits},
        )
        found += [
            Choice(
                name=setting(model, "species"), meaning="Who evolves", options=options,
                default=model.traits[0].name,
            ),
            Number(
                name=mutants(model)[1], meaning=_whose("Mutant", one), limits=span, slider=span,
                default=usual_trait(span, 0.35),
            ),
        ]  # fmt: skip
    return found


def _whose(who: str, trait: Quantity | None) -> str:
    return f"{who}'s {trait.name if trait else 'trait'}"


def page_controls(model: Model) -> list[Parameter]:
    """All of them, whatever the model, so that a link to one model suits another."""
    span = (model.trait and model.trait.span) or (0.0, 1.0)
    named = model.trait if model.traits[1:] else None
    resident, mutant = (
        Number(
            name=name, meaning=_whose(name.capitalize(), named), limits=span, slider=span,
            default=usual_trait(span, share),
        )
        for name, share in (("resident", 0.25), ("mutant", 0.35))
    )  # fmt: skip
    # Those with a range of their own are the ones that the author means to vary.
    ranged = {one.name for one in model.parameters if one.span}
    swept = sorted(declared(model), key=lambda one: one.name not in ranged)
    swept += [resident] * bool(model.trait or not swept)
    first, last = swept[0].slider or span
    variables = {one.name: _option(label(one), one.name) for one in model.variables} or {"n": "n"}
    # Up, by choice, goes another species than the first: a morph's enemy, say, or its food.
    across, *rest = variables
    unlike = [name for i, name in enumerate(rest, 1) if model.of_morph[i] != model.of_morph[0]]
    up = (unlike or rest or [across])[0]
    options = {one.name: _option(one.meaning, one.symbol) for one in swept}
    return [
        resident,
        mutant,
        T_END,
        MUTATION_SIZE,
        portrait.starts(_ANY),
        Choice(name="x_axis", meaning="Across", options=variables, default=across),
        Choice(name="y_axis", meaning="Up", options=variables, default=up),
        Choice(name="x_param", meaning="Vary", options=options, default=swept[0].name),
        Choice(name="y_shown", meaning="Show", options=variables, default=across),
        *(
            Number(
                name=name, meaning=meaning, default=end, limits=_ANY, slider=(first, last),
                end_of=("x_param", side),
            )
            for side, (name, meaning, end) in enumerate(
                (("x_min", "Left end", first), ("x_max", "Right end", last))
            )
        ),
    ]  # fmt: skip


def species(p: Values) -> int:
    """The one whose mutants are tried."""
    model = read(p[MODEL])
    return int(bool(model.traits[1:]) and p.get(setting(model, "species")) == model.traits[1].name)


def system(p: Values) -> System:
    """With one morph, the resident, if the model has a trait."""
    model, focal = read(p[MODEL]), species(p)
    values = tuple(p.get(one.name, one.value) for one in model.parameters)
    if focal:
        values = (*values[:-1], p["resident"])
    traits = tuple(p[name] for name in residents(model)[focal : focal + 1] if name in p)
    seed = p.get(setting(model, "seed"), SEED.default)
    return System(p[MODEL], values, traits, species=focal, seed=seed)


def lack(model: Model, view: str) -> str:
    """Why a view has nothing to show of this model; blank if it has."""
    if model.fitness is not None and view != "pip":
        return (
            "A fitness alone says who invades, but not how many there are. This view needs "
            "equations for the numbers, such as n' = n*(1 - sum(n_j))."
        )
    if view in ("pip", "coexistence", "evolution") and not model.trait:
        name = model.variables[0].name
        return (
            f"Nothing evolves in this model yet. Add a line such as: trait x in 0..1 for {name}. "
            f"Then let x change how {name} grows, and write sum({name}_j) for the whole population."
        )
    if view == "coevolution" and len(model.traits) < 2:
        return (
            "This view needs two species that evolve. Give each a line such as: trait x in 0..1 "
            "for n."
        )
    if view == "sweep" and not (model.parameters or model.trait):
        return "There is no parameter to vary. Name one of the numbers, as in k = 4 in 1..6."
    return ""


def suited(p: Values, view: str) -> System:
    found = system(p)
    if reason := lack(found.model, view):
        raise InputError(reason, MODEL)
    if found.model.jumps and view != "sweep":
        plan = schedule(found)
        for jump, (gap, repeats) in zip(found.model.jumps, plan.jumps, strict=True):
            length = p.get("t_end") or max(plan.settled, _USUAL_RUN)
            if repeats and length / gap > _MOST_JUMPS:
                raise ModelError(
                    jump.place,
                    f"That is {rounded(length / gap)} jumps by time {rounded(length)}, and at most "
                    f"{_MOST_JUMPS:,} can be followed. Space them out, or write a steady rate.",
                )
    return found


def _option(meaning: str, name: str) -> str:
    return f"{meaning} {name}".strip()


def _around(value: float) -> Span:
    if abs(value) < 1e-100:
        return -1.0, 1.0
    low, high = sorted(float(f"{end:.2g}") for end in (value / 10, 2 * value))
    return max(low, -LARGEST_NUMBER), min(high, LARGEST_NUMBER)
