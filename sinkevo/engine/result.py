"""`sinkevo.run` and what it returns."""

import html
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from sinkevo.declaration.work import Data
from sinkevo.engine import codec, compute
from sinkevo.engine.setting import Setting, resolve
from sinkevo.plots import encoding
from sinkevo.plots.panel import literal
from sinkevo.plots.theme import Look

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

CONFIG = {"showSendToCloud": False, "displaylogo": False}  # Plotly's, away from the site.
_LINE_LETTERS, _LINE_PIXELS = 120, 20


class Result:
    """One view of one scenario, computed. Made by `run`.

    `summary` holds the findings and `parameters` every value of the scenario, both as plain JSON
    values and never NaN.
    """

    def __init__(self, setting: Setting, data: Data) -> None:
        self._setting, self._data = setting, data
        self.summary: dict[str, Any] = codec.plain(data.summary)
        self.parameters: dict[str, Any] = codec.plain(setting.values)

    @property
    def verdict(self) -> str:
        """The sentence under the picture."""
        return self._setting.view.verdict(self._setting.used, self._data).sentence

    def figure(self) -> "Figure":
        """The picture, as on the page."""
        from plotly.graph_objects import Figure

        figure = self._setting.view.draw(self._setting.used, self._data).figure(Look())
        del figure["layout"]["meta"]
        figure["layout"]["template"] = "none"
        return Figure(encoding.for_python(figure))

    def table(self) -> dict[str, list[Any]]:
        """The plotted numbers, as named columns of equal length; None where there is no value."""
        columns = self._setting.view.table(self._setting.used, self._data)
        return {
            name: codec.plain(column if isinstance(column, list) else np.ravel(column))
            for name, column in columns.items()
        }

    def __repr__(self) -> str:
        setting = self._setting
        return f"<Result {setting.scenario.slug} {setting.view.name}: {self.verdict}>"

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """For a notebook that has Plotly's own viewer, which needs no network."""
        figure = self.figure()
        lines = [*map(literal, textwrap.wrap(self.verdict, _LINE_LETTERS))]
        room = _LINE_PIXELS * (len(lines) + 1)
        figure.update_layout(height=figure.layout.height + room, margin_b=room)
        figure.add_annotation(
            text="<br>".join(lines), font_size=14, showarrow=False, align="left",
            xref="paper", x=0, xanchor="left", yref="paper", y=0, yanchor="top",
        )  # fmt: skip
        return {"application/vnd.plotly.v1+json": figure.to_plotly_json() | {"config": CONFIG}}

    def _repr_html_(self) -> str:
        """For any other notebook. It fetches plotly.js."""
        picture = self.figure().to_html(include_plotlyjs="cdn", full_html=False, config=CONFIG)
        return f"{picture}<p>{html.escape(self.verdict)}</p>"


def run(scenario: str, view: str, preset: str | None = None, **values: Any) -> Result:
    """Compute `view` of `scenario`, starting from `preset` with `values` changed.

    >>> run("enemy-free-sink", "pip", "fig1a", d2=1).summary["singular_class"]
    ['ess']

    Raises InputError for an unknown name or a value that is not allowed, and RuntimeError if a
    solver fails. Warns where a typed model probably means something else. `sinkevo list` shows
    the names.
    """
    setting = resolve(scenario, view, preset, values)
    for doubt in setting.doubts:
        warnings.warn(str(doubt), stacklevel=2)
    return Result(setting, compute.complete(setting))
