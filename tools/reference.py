"""Writes the pages of docs/ that come from the declarations and the site's prose: `make docs`."""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from sinkevo._numerals import exact
from sinkevo.declaration import prose
from sinkevo.declaration.parameter import Number, Parameter
from sinkevo.declaration.scenario import Paper, Scenario
from sinkevo.scenarios import catalog

ROOT = Path(__file__).parent.parent
_SITE = "http://127.0.0.1:8050"
_LONGEST_DEFAULT = 40
_CITATION = re.compile(r" \(((?:eqs?\.|[Aa]ppendi)[^)]*)\)")


def pages() -> dict[Path, str]:
    papers = {
        ROOT / "docs" / "papers" / f"{paper.prose.parent.name.replace('_', '-')}.md": _paper(paper)
        for paper in catalog.papers()
    }
    return papers | {
        ROOT / "docs" / "parameters.md": _parameter_reference(),
        ROOT / "docs" / "summaries.md": _summary_reference(),
    }


def _document(title: str, source: str, parts: Iterable[str]) -> str:
    origin = f"<!-- Written by `make docs` from {source}. Edit that, not this. -->"
    return "\n\n".join([origin, f"# {title}", *filter(None, parts)]) + "\n"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _paper(paper: Paper) -> str:
    shared = prose.read(paper.prose)
    doi = f" [doi:{paper.doi}](https://doi.org/{paper.doi})" * bool(paper.doi)
    parts = [paper.citation + doi, prose.introduction(paper)]
    for heading in ("Equations", "Method", "Misprints", "Paper and computation"):
        parts += [f"## {heading}", shared.get(heading, "")]
        for scenario in paper.scenarios:
            if own := prose.read(scenario.prose).get(heading):
                parts += [f"### On `{scenario.slug}`", own]
    parts += [
        "## From the equations to the code",
        _table(["In the paper", "Function", "Gives"], sorted(_cited(paper), key=_paper_order)),
        "## What reproduces",
        "The figures were judged from the paper's text and captions, without their images."
        " The links open in a running `sinkevo`.",
    ]
    for claim in prose.claims(paper):
        buttons = (f"[{b.label}]({_SITE}/{b.slug}?{b.query})" for b in claim.buttons)
        parts += [f"### {claim.figure}: {claim.verdict}", claim.text, " · ".join(buttons)]
    source = f"{paper.prose.parent.relative_to(ROOT).as_posix()}/*.md"
    return _document(paper.label, source, parts).replace("](/", f"]({_SITE}/")


def _cited(paper: Paper) -> Iterator[list[str]]:
    """A row for each function of the paper's model whose docstring opens by citing it."""
    for file in sorted((ROOT / "sinkevo" / "models" / paper.prose.parent.name).glob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                opening = " ".join((ast.get_docstring(node) or "").partition("\n\n")[0].split())
                if cited := _CITATION.search(opening):
                    link = f"[`{file.stem}.{node.name}`](../../{file.relative_to(ROOT).as_posix()})"
                    yield [cited[1], link, opening.replace(cited[0], "")]


def _paper_order(row: Sequence[str]) -> tuple[bool, int]:
    number = re.search(r"\d+", row[0])
    return "ppendix" in row[0], int(number[0]) if number else 0


def _summary_reference() -> str:
    parts = [
        "The keys of `Result.summary`, of `sinkevo run` and of the JSON download. A value that does"
        " not exist at the given settings is `None`, or `null` in JSON. In a sweep or a map, a"
        " finding is a list with an entry for each setting."
    ]
    for paper in catalog.families():
        parts += [f"## {paper.label}", f"Pages: {_names(one.slug for one in paper.scenarios)}."]
        for views, keys in prose.summary_keys(paper).items():
            parts += [f"### {_names(views.split(', '))}", keys]
    return _document("Summary keys", "sinkevo/scenarios/", parts)


def _parameter_reference() -> str:
    parts = [
        "These names are the same in links, in `sinkevo.run` and on the command line. A value comes"
        " from the preset, or else from the default below. Number boxes take anything allowed,"
        " beyond the slider too. A link that names no preset means the first."
    ]
    for paper in catalog.families():
        parts.append(f"## {paper.label}")
        for scenario in paper.scenarios:
            parts += [f"### `{scenario.slug}`", *_page(scenario)]
        parts += ["### Parameters", _parameters(paper.scenarios)]
    return _document("Pages, presets and parameters", "sinkevo/scenarios/", parts)


def _page(scenario: Scenario) -> list[str]:
    views = ", ".join(f"`{view.name}` ({view.title})" for view in scenario.views)
    presets = ([f"`{p.name}`", p.label, f"`{p.view}`"] for p in scenario.presets)
    return [f"Views: {views}.", _table(["Preset", "Shows", "Opens on"], presets)]


def _parameters(scenarios: Sequence[Scenario]) -> str:
    """One row for all the pages that declare a parameter alike."""
    slugs: dict[tuple[str, ...], list[str]] = {}
    for scenario in scenarios:
        for parameter in scenario.parameters:
            slugs.setdefault(_row(parameter), []).append(scenario.slug)
    order = list(dict.fromkeys(row[0] for row in slugs))
    rows = (
        [*row, "all" if len(slugs[row]) == len(scenarios) else _names(slugs[row])]
        for row in sorted(slugs, key=lambda row: order.index(row[0]))
    )
    return _table(["Name", "Meaning", "Default", "Slider", "Allowed", "Pages"], rows)


def _row(parameter: Parameter) -> tuple[str, ...]:
    slider = ""
    if isinstance(parameter, Number) and parameter.slider:
        slider = " to ".join(map(exact, parameter.slider)) + ", log" * parameter.log
    default = parameter.shown(parameter.parse(parameter.default))
    if parameter.kind == "choice":
        default = f"`{parameter.default}`"
    meaning = f"{parameter.meaning} ({parameter.unit})" if parameter.unit else parameter.meaning
    short = len(default) <= _LONGEST_DEFAULT and "\n" not in default
    return f"`{parameter.name}`", meaning, default * short, slider, parameter.allowed()


if __name__ == "__main__":
    for path, text in pages().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
