"""The page on which anyone can type a model. docs/own-model.md describes the language."""

import functools
from dataclasses import replace
from pathlib import Path
from typing import Any

from sinkevo.declaration import MODEL, Paper, Preset, Scenario, Section, View, ordered
from sinkevo.models.typed.equations import Model, read
from sinkevo.scenarios.own_model import (
    coevolution,
    coevolution_picture,
    coexistence,
    evolution,
    noisy_phase,
    noisy_sweep,
    phase,
    phase_picture,
    phase_verdict,
    pip,
    sweep,
    sweep_picture,
    sweep_verdict,
)
from sinkevo.scenarios.own_model.parameters import (
    declared,
    further_controls,
    lack,
    mutants,
    page_controls,
    residents,
    setting,
)
from sinkevo.scenarios.own_model.text import ModelText
from sinkevo.views import coexistence as pairs
from sinkevo.views import invasibility, portrait

SLUG = "own-model"

_HERE = Path(__file__).parent
_SHORT = 10  # Lines. Under a text no longer than this, there is room for six controls, not four.

PRESETS = tuple(
    Preset(name, label, view, {MODEL: (_HERE / "presets" / f"{name}.txt").read_text("utf-8")})
    for name, label, view in (
        ("branching", "Competition splits a species", "pip"),
        ("logistic", "Rabbits: births and deaths", "phase"),
        ("lotka-volterra", "Lotka-Volterra predators", "phase"),
        ("rosenzweig-macarthur", "Rosenzweig-MacArthur predators", "phase"),
        ("competition", "Two competitors", "phase"),
        ("budworm", "Budworm outbreaks", "sweep"),
        ("ricker", "The Ricker map", "phase"),
        ("switching", "Predators that switch off", "phase"),
        ("dieckmann-doebeli", "Dieckmann-Doebeli branching", "pip"),
        ("virulence", "The evolution of virulence", "pip"),
        ("snowdrift", "Cooperation in the snowdrift game", "pip"),
        ("two-habitats", "Adapting to two habitats", "coexistence"),
        ("sink", "Dispersal into a sink", "pip"),
        ("pulsed-harvest", "A pulsed harvest", "phase"),
        ("seed-dormancy", "Seeds that wait for rain", "pip"),
        ("storage-effect", "The storage effect", "sweep"),
        ("character-displacement", "Character displacement", "coevolution"),
    )
)
_TEXT = ModelText(name=MODEL, meaning="Equations", default=PRESETS[0].values[MODEL])


def usual_view(model: Model) -> str:
    return ("phase", "pip", "coevolution")[len(model.traits)]


def _views(model: Model, sliders: list[str]) -> tuple[View, ...]:
    def controls(first: tuple[str, ...], last: tuple[str, ...]) -> dict[str, Any]:
        names = list(dict.fromkeys([*first, *sliders, *last, *seed]))
        most = (6 if len(model.statements) < _SHORT else 4) + ("x_param" in first)
        shown = min(most, len({*first, *sliders})) or 2
        return {"key": (MODEL, *names[:shown]), "more": tuple(names[shown:])}

    resident, seed = residents(model), [setting(model, "seed")] * bool(model.draws)
    who = (setting(model, "species"),) * len(model.traits[1:])
    other = resident * len(who)  # A second species is held at its residents' trait.
    plain = (
        View(
            name="phase", title="Dynamics", idle=phase.idle, play="Play",
            compute=phase.compute, draw=phase_picture.draw, verdict=phase_verdict.verdict,
            table=phase.table, **portrait.CLICKS | {"actions": portrait.ACTIONS[-1:]},
            **controls(resident, ("t_end", "x_axis", "y_axis", "starts")),
        ),
        View(
            name="sweep", title="Sweep", idle=sweep.idle, long=True,
            compute=sweep.compute, draw=sweep_picture.draw, verdict=sweep_verdict.verdict,
            table=sweep.table, on_click=sweep.on_click, hint=sweep.HINT, actions=(sweep.WIDEN,),
            **controls(("x_param", "y_shown", "x_min", "x_max"), resident),
        ),
        View(
            name="pip", title="Invasion", play="Play", idle=pip.idle,
            compute=pip.compute, draw=pip.draw, verdict=pip.verdict, table=pip.table,
            on_click=pip.on_click, hint=invasibility.HINT,
            **controls(who, ("resident", "mutant", *mutants(model))),
        ),
        View(
            name="coexistence", title="Pairs", long=True, idle=coexistence.idle,
            compute=coexistence.compute, draw=coexistence.draw, verdict=coexistence.verdict,
            table=pairs.table, **controls(who, other),
        ),
        View(
            name="evolution", title="Evolution", long=True,
            compute=evolution.compute, draw=evolution.draw, verdict=evolution.verdict,
            table=evolution.table, **controls((*who, "resident", "t_end"), ("mutation_size",)),
        ),
        View(
            name="coevolution", title="Coevolution", long=True, play="Play",
            preset="character-displacement",
            compute=coevolution.compute, draw=coevolution_picture.draw,
            verdict=coevolution_picture.verdict, table=coevolution.table,
            on_click=coevolution.on_click, hint=coevolution.HINT, **controls(resident, ()),
        ),
    )  # fmt: skip
    if not model.draws:
        return plain
    # Noise leaves no portrait and no branches, so these two views draw other pictures.
    noisy = (
        replace(
            plain[0], compute=noisy_phase.compute, draw=noisy_phase.draw, idle=noisy_phase.idle,
            verdict=noisy_phase.verdict, table=noisy_phase.table, on_click=noisy_phase.on_click,
            **controls(("y_shown", *resident), ("t_end", "starts")),
        ),
        replace(
            plain[1], compute=noisy_sweep.compute, draw=noisy_sweep.draw,
            verdict=noisy_sweep.verdict, table=noisy_sweep.table,
        ),
    )  # fmt: skip
    return (*noisy, *plain[2:])


@functools.lru_cache(maxsize=32)
def _page(text: str, *, with_sliders: bool = True) -> Scenario:
    model = read(text)
    own, controls = declared(model) if with_sliders else [], page_controls(model)
    # Those with a range of their own come first: their author means them to be moved.
    sliders = [one.name for one in sorted(model.parameters, key=lambda one: not one.span)]
    x_min, x_max = controls[-2:]
    if not with_sliders:  # The page's script makes the controls, for whatever the text declares.
        controls = [replace(one, control=False) for one in controls]
    return Scenario(
        slug=SLUG,
        title="Your own model",
        question="What does your own model predict?",
        prose=_HERE / "own-model.md",
        diagram="",
        parameters=(_TEXT, *own, *controls, *further_controls(model)),
        presets=tuple(
            replace(one, view=usual_view(model)) if lack(model, one.view) else one
            for one in PRESETS
        ),
        views=_views(model, sliders * with_sliders),
        rules=(portrait.PAIRED, ordered(x_min, x_max)),
        opening="preset=logistic",
        fit=_page,
    )


PAPER = Paper(
    rank=1,
    section=Section.YOUR_OWN,
    label="Your own equations",
    theme="Type a model",
    citation="The classes of singular strategies and the plot of pairs follow Geritz, Kisdi, "
    "Meszéna and Metz (1998), Evolutionary Ecology 12: 35–57.",
    prose=_HERE / "paper.md",
    scenarios=(_page(_TEXT.default, with_sliders=False),),
)
