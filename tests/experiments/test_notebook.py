"""A result in Jupyter, and the example notebook."""

import html
import json

import pytest
from IPython.core.formatters import DisplayFormatter

import sinkevo
from tools import live


def test_a_result_shows_its_picture_and_its_sentence():
    result = sinkevo.run("two-sinks", "growth")
    shown, _ = DisplayFormatter().format(result)
    figure = json.loads(json.dumps(shown["application/vnd.plotly.v1+json"]))
    assert len(figure["data"]) == len(result.figure().data)
    caption = figure["layout"]["annotations"][-1]["text"]
    assert html.unescape(caption.replace("<br>", " ")) == result.verdict
    assert html.escape(result.verdict) in shown["text/html"]
    assert result.verdict in shown["text/plain"]


@pytest.mark.slow
def test_the_notebook_runs_and_finds_what_it_says():
    notebook = json.loads((live.ROOT / "examples" / "two_sinks.ipynb").read_text("utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    figure, window = names["figure_2b"], names["window"]
    assert figure["f_opt"].is_monotonic_decreasing
    assert figure["G_opt"].is_monotonic_decreasing
    assert figure[figure["persists"]]["p"].max() == pytest.approx(0.51, abs=0.011)
    assert window["lowest"].nunique() == 1
    assert window["highest"].is_monotonic_increasing
    assert names["width"].iloc[0] < names["width"].iloc[-1]
