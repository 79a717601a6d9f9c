"""What a page is made of: its parameters, views, work and prose."""

from sinkevo.declaration.parameter import (
    INFINITE,
    Choice,
    Moments,
    Number,
    Numbers,
    Parameter,
    Rule,
    Switch,
    Values,
    linear,
    logarithmic,
    ordered,
)
from sinkevo.declaration.scenario import (
    MODEL,
    Action,
    Change,
    Click,
    Paper,
    Preset,
    Scenario,
    Section,
    Verdict,
    View,
    Zoom,
)
from sinkevo.declaration.typed_lines import parameter_lines
from sinkevo.declaration.work import Data, Work

__all__ = [
    "INFINITE", "MODEL", "Action", "Change", "Choice", "Click", "Data", "Moments", "Number",
    "Numbers", "Paper", "Parameter", "Preset", "Rule", "Scenario", "Section", "Switch", "Values",
    "Verdict", "View", "Work", "Zoom", "linear", "logarithmic", "ordered", "parameter_lines",
]  # fmt: skip
