"""A lesson's words as runs of styled text: emphasis, simple mathematics and nothing else.

The page makes each run with `textContent`, so no lesson can put markup into it.
"""

import itertools
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple


class Run(NamedTuple):
    text: str
    styles: tuple[str, ...] = ()  # Of "em", "strong", "code", "var", "sub" and "sup".
    link: str = ""  # A path on this site.


_SPAN = 400  # The longest emphasis or formula. The bound keeps reading linear in the text's length.
_INLINE = re.compile(
    rf"""\\(?P<escaped>[!-/:-@\[-`{{-~])
    | `(?P<code>[^`]{{1,{_SPAN}}})`
    | \$\$?(?P<formula>(?!\s)[^$]{{1,{_SPAN}}}(?<!\s))\$\$?(?!\d)
    | \*\*(?P<strong>(?![\s*]).{{1,{_SPAN}}}?(?<!\s))\*\*(?!\*)
    | (?<![\w*])\*(?P<em>(?!\s)[^*]{{1,{_SPAN}}}(?<!\s))\*
    | (?<!\w)_(?P<underscored>(?!\s)[^_]{{1,{_SPAN}}}(?<!\s))_(?!\w)
    | (?<!!)\[(?P<label>[^\[\]]{{1,{_SPAN}}})\]\((?P<path>/[a-z][a-z-]*(?:[?#][^\s()\\]*)?)\)
    """,
    re.VERBOSE,
)
_TEX = re.compile(r"\\[a-zA-Z]+|\\?.")
_DEEPEST = 20
_SIGNS = {
    "-": "−", "*": "∗", "'": "′", "~": " ", r"\times": "×", r"\cdot": "·", r"\pm": "±",
    r"\le": "≤", r"\leq": "≤", r"\ge": "≥", r"\geq": "≥", r"\ne": "≠", r"\neq": "≠",
    r"\approx": "≈", r"\sim": "∼", r"\propto": "∝", r"\to": "→", r"\rightarrow": "→",
    r"\infty": "∞", r"\sum": "∑", r"\prod": "∏", r"\int": "∫", r"\partial": "∂", r"\ast": "∗",
    r"\dots": "…", r"\ldots": "…", r"\ell": "ℓ", r"\lambda": "λ", r"\Lambda": "Λ",
    r"\varepsilon": "ε", r"\varphi": "φ", r"\left": "", r"\right": "", r"\,": " ", r"\;": " ",
    r"\!": "", r"\quad": " ",
}  # fmt: skip
_ACCENTS = {r"\bar": "\u0304", r"\overline": "\u0305", r"\hat": "\u0302", r"\dot": "\u0307"}
_SCRIPTS = {
    "sup": ("^", str.maketrans("0123456789+−∗′", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻*′")),
    "sub": ("_", str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")),
}
_UPRIGHT = (r"\text", r"\mathrm", r"\operatorname")


def paragraphs(text: str) -> list[list[Run]]:
    return [runs(re.sub("^- ", "• ", part)) for part in text.split("\n\n") if part]


def plain(text: str) -> str:
    """Without its markup, for a spreadsheet or a heading. Powers stay powers."""
    return _flat(runs(" ".join(text.split())), 0)


def _flat(found: list[Run], depth: int) -> str:
    def script(run: Run) -> str:
        return "".join([style for style in run.styles if style in _SCRIPTS][depth : depth + 1])

    text = ""
    for style, group in itertools.groupby(found, script):
        if not style:
            text += "".join(run.text for run in group)
            continue
        inner, (sign, letters) = _flat(list(group), depth + 1), _SCRIPTS[style]
        if all(ord(letter) in letters for letter in inner):
            text += inner.translate(letters)
        else:
            text += sign + (inner if len(inner) == 1 else f"({inner})")
    return text


def runs(text: str, styles: tuple[str, ...] = ()) -> list[Run]:
    found, start = [], 0
    for match in _INLINE.finditer(text):
        found.append(Run(text[start : match.start()], styles))
        start = match.end()
        if match["escaped"]:
            found.append(Run(match["escaped"], styles))
        elif match["code"]:
            found.append(Run(match["code"], (*styles, "code")))
        elif match["formula"]:
            found += _formula(iter(_TEX.findall(match["formula"])), styles, 0)
        elif match["path"]:
            found.append(Run(plain(match["label"]), styles, match["path"]))
        else:
            style = "strong" if match["strong"] else "em"
            found += runs(match["strong"] or match["em"] or match["underscored"], (*styles, style))
    return [run for run in [*found, Run(text[start:], styles)] if run.text]


def _formula(tokens: Iterator[str], styles: tuple[str, ...], depth: int) -> list[Run]:
    """TeX up to the closing brace, set on one line: a fraction becomes a/b."""
    found: list[Run] = []
    while (token := next(tokens, "}")) != "}":
        found += _atom(token, tokens, styles, depth)
    return found


def _atom(token: str, tokens: Iterator[str], styles: tuple[str, ...], depth: int) -> list[Run]:
    def argument(*more: str) -> list[Run]:
        first = next((one for one in tokens if one != " "), "")
        return _atom(first, tokens, (*styles, *more), depth + 1)

    def bracketed() -> list[Run]:
        inner = argument()
        whole = all(run.text.isalnum() or run.text == "." for run in inner)
        return inner if whole else [Run("(", styles), *inner, Run(")", styles)]

    if depth > _DEEPEST:
        return [Run(token, styles)]
    if token == "{":
        return _formula(tokens, styles, depth + 1)
    if token in ("_", "^"):
        return argument("sub" if token == "_" else "sup")
    if token in (r"\frac", r"\tfrac", r"\dfrac"):
        return [*bracketed(), Run("/", styles), *bracketed()]
    if token == r"\sqrt":
        return [Run("√", styles), *bracketed()]
    if token in _UPRIGHT:
        return [Run("".join(run.text for run in argument()), styles)]
    if token in _ACCENTS:
        return [run._replace(text=run.text + _ACCENTS[token]) for run in argument()]
    text = _SIGNS.get(token, _greek(token) or token.removeprefix("\\"))
    return [Run(text, (*styles, "var") if len(text) == 1 and text.isalpha() else styles)]


def _greek(token: str) -> str:
    name = token[1:]
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name}")
    except KeyError:
        return ""
