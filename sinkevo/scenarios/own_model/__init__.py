"""The page on which anyone can type a model. docs/own-model.md describes the language."""

import functools
from dataclasses import replace
from pathlib import Path
from typing import Any

from sinkevo.declaration import MODEL, Paper, Preset, Scenario, Section, View, ordered
from sinkevo.models.typed.equations import Model, read
from sinkevo.scenarios.own_model import (
    coexistence,
    evolution,
    phase,
    phase_picture,
    phase_verdict,
    pip,
    sweep,
    sweep_picture,
    sweep_verdict,
)
from sinkevo.scenarios.own_model.parameters import declared, lack, page_controls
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
    )
)
_TEXT = ModelText(name=MODEL, meaning="Equations", default=PRESETS[0].values[MODEL])


def _views(model: Model, sliders: list[str]) -> tuple[View, ...]:
    def controls(first: tuple[str, ...], last: tuple[str, ...]) -> dict[str, Any]:
        names = [*first, *sliders, *last]
        most = (6 if len(model.statements) < _SHORT else 4) + ("x_param" in first)
        shown = min(most, len(first) + len(sliders)) or 2
        return {"key": (MODEL, *names[:shown]), "more": tuple(names[shown:])}

    resident = ("resident",) * bool(model.trait)
    return (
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
            name="pip", title="Invasion", play="Play",
            compute=pip.compute, draw=pip.draw, verdict=pip.verdict, table=pip.table,
            on_click=pip.on_click, hint=invasibility.HINT,
            **controls((), ("resident", "mutant")),
        ),
        View(
            name="coexistence", title="Pairs", long=True,
            compute=coexistence.compute, draw=coexistence.draw, verdict=coexistence.verdict,
            table=pairs.table, **controls((), ()),
        ),
        View(
            name="evolution", title="Evolution", long=True,
            compute=evolution.compute, draw=evolution.draw, verdict=evolution.verdict,
            table=evolution.table, **controls(("resident", "t_end"), ("mutation_size",)),
        ),
    )  # fmt: skip


@functools.lru_cache(maxsize=32)
def _page(text: str, *, with_sliders: bool = True) -> Scenario:
    model = read(text)
    own, controls = declared(model) if with_sliders else [], page_controls(model)
    # Those with a range of their own come first: their author means them to be moved.
    sliders = [one.name for one in sorted(model.parameters, key=lambda one: not one.span)]
    x_min, x_max = controls[-2:]
    if not with_sliders:  # The page's script makes the controls, for whatever the text declares.
        controls = [replace(one, control=False) for one in controls]
    usual = "pip" if model.trait else "phase"
    return Scenario(
        slug=SLUG,
        title="Your own model",
        question="What does your own model predict?",
        prose=_HERE / "own-model.md",
        diagram="",
        parameters=(_TEXT, *own, *controls),
        presets=tuple(
            replace(one, view=usual) if lack(model, one.view) else one for one in PRESETS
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
