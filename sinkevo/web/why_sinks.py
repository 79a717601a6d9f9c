"""The page `/why-sinks`. Its words are in scenarios/why-sinks.md."""

import functools
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from dash import html

import sinkevo.scenarios
from sinkevo.declaration import prose
from sinkevo.declaration.scenario import Paper
from sinkevo.engine import compute, links
from sinkevo.lessons import library, path
from sinkevo.numerics.arrays import Floats
from sinkevo.scenarios import catalog
from sinkevo.web import site
from sinkevo.web.parts import attrs, markdown, url

PROSE = Path(sinkevo.scenarios.__file__).with_name("why-sinks.md")

_WIDTH, _HEIGHT, _HEADROOM, _MOST_POINTS = 200, 110, 20, 400


class Experiment(NamedTuple):
    """A run of Watch, and the same run with the way out closed."""

    slug: str
    query: str
    button: str
    time: int
    counted: str
    closed: str = "sink closed"

    @property
    def closing(self) -> str:
        return f"{self.query}&{self.button}={self.time}"

    def run(self, query: str) -> tuple[Floats, Floats]:
        """The times, and the count of the first species."""
        data = compute.complete(links.read(catalog.find(self.slug), query)[0])
        return data.arrays["times"], data.arrays["curves"][:, 0]


EXPERIMENTS = (  # One for each paper, in their order.
    Experiment(
        "two-sinks", "view=watch&duration=50", "close_at", 20, "Animals", "steady one closed"
    ),
    Experiment("prey-refuge", "view=watch", "close_at", 40, "Prey"),
    Experiment("enemy-free-sink", "preset=outlast&view=watch", "close_at", 20, "Prey"),
    Experiment(
        "metacommunity",
        "preset=hump&view=watch&gamma_x=0.2&duration=600",
        "stop_at",
        50,
        "Patches with prey",
        "nobody leaves",
    ),
    Experiment("source-sink", "preset=fickle&view=watch", "close_at", 15, "Prey"),
)


def layout(**_query: Any) -> html.Div:
    text = prose.read(PROSE)
    answers = [
        _answer(paper, experiment, text[paper.label])
        for paper, experiment in zip(catalog.papers(), EXPERIMENTS, strict=True)
    ]
    start = library.built_in(path.END).steps[0].start.slug
    lesson = html.A(
        "Start the last lesson", href=url(f"/{start}#lesson={path.END}"), className="button primary"
    )

    def part(heading: str, *more: Any, **named: Any) -> html.Section:
        words = markdown(text[heading], {"sink", "source"})
        return html.Section([html.H2(heading), words, *more], **named)

    content = [
        html.H1("Why live where deaths exceed births?"),
        markdown(text[""], {"sink", "source"}, "lead"),
        html.Div(answers, className="answers"),
        markdown(text["The pictures"], {"sink", "source"}, "answers-key"),
        part("What they share"),
        part("Try it on a new case", lesson, className="card last-lesson"),
        part("Three things that look like contradictions"),
        part("Open questions, for a project", id="open"),
        site.neighbours(path.END),
    ]
    return site.frame(f"/{path.END}", [html.Div(content, className="article why-sinks")])


def _answer(paper: Paper, experiment: Experiment, text: str) -> html.Section:
    rows = prose.sections(text, 3)
    heading = [html.H2(rows.pop("")), html.P(paper.label, className="eyebrow")]
    picture = html.A(
        href=url(f"/{experiment.slug}?{experiment.closing}"),
        title="Watch this run",
        **attrs(data_markup=_picture(experiment)),
    )
    cells = [html.Div([html.H3(label), html.P(words)]) for label, words in rows.items()]
    return html.Section([html.Div(heading), picture, *cells], className="card")


@functools.cache
def _picture(experiment: Experiment) -> str:
    """Both runs, on a logarithmic axis whose foot is 0. Inline, to take the theme's colours."""
    runs = [experiment.run(query) for query in (experiment.closing, experiment.query)]
    end, top = runs[1][0][-1], max(np.log1p(counts.max()) for _, counts in runs)
    lines = []
    for name, (times, counts) in zip(("closed", "open"), runs, strict=True):
        x = _WIDTH * times / end
        y = _HEIGHT - (_HEIGHT - _HEADROOM) * np.log1p(counts) / top
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in np.c_[x, y][:: 1 + x.size // _MOST_POINTS])
        lines.append(f'<polyline class="{name}" points="{points}"/>')
    at = _WIDTH * experiment.time / end
    fates = ["last" if counts[-1] else "die out" for _, counts in runs]
    said = f"{experiment.counted} {fates[1]}; with “{experiment.closed}” they {fates[0]}."
    return (
        f'<svg role="img" aria-label="{escape(said)}" viewBox="0 0 {_WIDTH} {_HEIGHT + 17}">'
        f'<path d="M0 {_HEIGHT}H{_WIDTH}M{at:.1f} {_HEADROOM}V{_HEIGHT + 14}"/>{"".join(lines)}'
        f'<text class="open" y="12">{experiment.counted}</text>'
        f'<text class="closed" x="{at + 4:.1f}" y="{_HEIGHT + 14}">{experiment.closed}</text></svg>'
    )
