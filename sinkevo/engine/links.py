"""Settings to and from the query string of a link."""

import contextlib
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from sinkevo._errors import InputError, quoted, suggestion
from sinkevo.declaration.scenario import MODEL, Scenario
from sinkevo.declaration.table import Upload
from sinkevo.engine.setting import Setting, choose, fitted
from sinkevo.views.experiment.design import KEY

# How the page is shown, as opposed to what it computes. The page reads these itself.
PAGE_KEYS = ("present", "embed", "theme", "pin", "pin.axes", "detail", "panel", "point")
LEFT_OUT = "left_out"  # Names what was too long, so that whoever opens the link is told.
_MOST_PAIRS = 100

# What mail, course sites and social networks do to a link on its way.
PUNCTUATION = ".,;:!?)]}>'\"”’"  # Of the sentence that the link stood in.
_SEPARATOR = re.compile(r"&(?:(?:amp|#0*38|#x26)(?:;|%3B))+|\?(?=\w+=)", re.IGNORECASE)
_TRACKING = re.compile(
    r"(utm|mc|mkt|pk|mtm|hsa|gad|ga|li|oly|vero|wt|ns)_.*|_.*|.*(clid|braid)|igsh(id)?|srsltid|si"
    r"|ref(_\w+|errer)?|trk\w*|(s_|o|e|i|x)?cid|cmpid|mibextid|authuser|usp|pli|xsdata|sdata|ovuser",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Link:
    query: str
    left_out: tuple[str, ...]  # Parameters too long to travel in a link.


def write(setting: Setting) -> Link:
    """The preset, the view, and whatever differs from the preset."""
    pairs = {"preset": setting.preset.name, "view": setting.view.name}
    left_out = []
    for name, value in setting.changed.items():
        parameter = setting.scenario.parameter(name)
        text = None if isinstance(value, Upload) and value.large else parameter.text(value)
        if text is not None and len(urlencode({"": text})) <= parameter.longest_in_link:
            pairs[name] = text
        else:
            left_out.append(name)
    if left_out:
        pairs[LEFT_OUT] = " ".join(left_out)
    return Link(urlencode(pairs), tuple(left_out))


def whole(setting: Setting) -> str:
    """The same query with nothing left out for its length, as a lesson holds it."""
    texts = {name: setting.scenario.parameter(name).text(v) for name, v in setting.changed.items()}
    return urlencode({"preset": setting.preset.name, "view": setting.view.name} | texts)


def read(
    scenario: Scenario, query: str, kept: Mapping[str, Any] | None = None
) -> tuple[Setting, list[str]]:
    """The usable part of a link, and a sentence for each part that was ignored.

    `kept` holds values that the link left out, if the browser still has them.
    """
    query = _SEPARATOR.sub("&", query.removeprefix("?"))
    pairs, notices = _distinct(parse_qsl(query, keep_blank_values=True))
    left_out = pairs.pop(LEFT_OUT, "").rstrip(PUNCTUATION).split()
    for parameter in (p for p in scenario.parameters if p.name in left_out):
        if kept and parameter.name in kept:
            pairs[parameter.name] = kept[parameter.name]
        else:
            notices.append(
                f"“{parameter.meaning}” was too large for this link, so an example is shown in "
                "its place. Ask for the file, and upload it."
            )

    def ignore(names: Iterable[str], error: InputError) -> None:
        notices.append(f"Ignored {' and '.join(names)} in the link. {error}")

    names = {}
    for key, find in (("view", scenario.view), ("preset", scenario.preset)):
        try:
            names[key] = _forgiving(find, pairs.pop(key)).name if key in pairs else None
        except InputError as error:
            names[key] = None
            ignore([f"the {key}"], error)
    given = {}
    # First, since they declare other parameters.
    for first in (scenario.parameter(MODEL), KEY) if scenario.fit else (KEY,):
        try:
            if first.name in pairs:
                given[first.name] = _forgiving(first.parse, pairs.pop(first.name))
        except InputError as error:
            ignore([first.name], error)
    scenario = fitted(scenario, names["view"], names["preset"], given)
    view, preset = choose(scenario, names["view"], names["preset"])
    if KEY not in scenario.parameters and given.pop(KEY.name, None):
        notices.append("Ignored the link's experiment: this picture has no slider to vary.")

    for name, text in pairs.items():
        try:
            parameter = scenario.parameter(name)
        except InputError:
            if name.strip(PUNCTUATION) and not _TRACKING.fullmatch(name):
                hint = suggestion(name, (known.name for known in scenario.parameters))
                notices.append(f"Ignored {quoted(name)} in the link: no such setting.{hint}")
            continue
        try:
            given[name] = _forgiving(parameter.parse, text)
        except InputError as error:
            ignore(error._fields or ["a setting"], error)
    while True:
        try:
            return Setting(scenario, view, preset, dict(given)).check(), notices
        except InputError as error:
            at_odds = [name for name in given if name in error._fields] or list(given)
            if not at_odds:
                raise
            # The last one named may be the only one at fault.
            ignore(at_odds[-1:], error)
            del given[at_odds[-1]]


def _forgiving(parse: Callable[[str], Any], text: str) -> Any:
    """`parse(text)`; failing that, without the punctuation that ends it."""
    try:
        return parse(text)
    except InputError:
        if isinstance(text, str) and text.rstrip(PUNCTUATION) not in ("", text):
            with contextlib.suppress(InputError):
                return parse(text.rstrip(PUNCTUATION))
        raise


def _distinct(pairs: list[tuple[str, str]]) -> tuple[dict[str, str], list[str]]:
    """The last value of each name, without the page's own keys."""
    kept: dict[str, str] = {}
    notices = []
    if len(pairs) > _MOST_PAIRS:
        notices.append(f"Ignored all but the first {_MOST_PAIRS} settings in the link.")
    for name, text in pairs[:_MOST_PAIRS]:
        if name in PAGE_KEYS:
            continue
        if kept.get(name, text) != text and name.isidentifier() and not _TRACKING.fullmatch(name):
            notices.append(f"Ignored an earlier value of {name[:40]}, which the link gives twice.")
        kept[name] = text
    return kept, notices
