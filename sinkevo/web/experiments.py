"""The way into an experiment, and the bar that shapes it. assets/js/experiments/ works them."""

from typing import Any

from dash import html

from sinkevo._numerals import exact
from sinkevo.engine.experiments import meaning
from sinkevo.engine.setting import Setting
from sinkevo.views.experiment import design
from sinkevo.views.experiment.design import MOST_RUNS, REPEATS, STEPS, X, Y
from sinkevo.web.parts import attrs, button


def describe(setting: Setting) -> dict[str, Any]:
    """What may be varied, and what an open experiment's settings have come to."""
    numbers = design.variable(setting.scenario, setting.used)
    described: dict[str, Any] = {"choices": [(one.name, one.meaning) for one in numbers]}
    if plan := setting.experiment:
        shown = {STEPS: str(max(axis.count for axis in plan.axes))}
        shown |= {REPEATS: str(plan.repeats)} if plan.seeds else {}
        for name, axis in zip((X, Y), plan.axes, strict=False):
            shown |= {
                name: axis.name,
                f"{name}_min": exact(axis.low),
                f"{name}_max": exact(axis.high),
            }
        runs = f"{'Up to ' * bool(plan.halvings)}{plan.most_runs:,} runs"
        meant = meaning(setting.scenario.slug, setting.view.name, plan.key)
        described["meaning"] = f"{plan.key}: {meant}" if meant else ""
        described |= {"shown": shown, "runs": f"{runs}. The site allows {MOST_RUNS:,}."}
    return described


def chooser() -> html.Dialog:
    top = [html.H2(id="chooser-title"), button("Close", "chooser-close", "close", bare=True)]
    return html.Dialog(
        [html.Div(top, className="dialog-top"), html.Div(id="chooser-list")],
        id="chooser",
        **attrs(aria_labelledby="chooser-title"),
    )


def bar() -> html.Div:
    def field(label: str, name: str, part: Any = html.Span) -> html.Label:
        """Dash has no plain text box, so the script puts one in each span."""
        return html.Label([label, part(**attrs(data_plot=name))])

    ranges = [
        html.Div([field(f"{way} from", f"{axis}_min"), field("to", f"{axis}_max")])
        for way, axis in (("Across", X), ("Up", Y))
    ]
    counts = html.Div([field("Values", STEPS), field("Repeats", REPEATS)])
    body = html.Div([*ranges, counts, html.P(id="experiment-runs")], className="menu-body")
    return html.Div(
        [
            field("Against", X, html.Select),
            field("and", Y, html.Select),
            html.Details([html.Summary("Range", className="button"), body], className="menu"),
            button("Back to one run", "experiment-close", "close"),
            html.P(id="experiment-meaning"),
        ],
        id="experiment",
        role="group",
        hidden=True,
        **attrs(aria_label="Experiment"),
    )
