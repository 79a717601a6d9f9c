"""Scripts for R's deSolve and files for XPPAUT, with all that is not the model blanked out.

Nothing moves, so each word keeps its column. Neither kind is recognised by anything that the
grammar accepts.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from sinkevo.models.typed.names import BUILT_IN, KNOWN_ELSEWHERE
from sinkevo.models.typed.tokens import ModelError, Place

_NAME = r"[^\W\d][\w.]*"
_START = r"(?:^|(?<=[;{]))[ \t]*"  # Of a statement.
_GIVEN = rf"{_NAME}[ \t]*(?:<-|=)[ \t]*"
_NAMED_VECTOR = rf"\b(?:c|list)\((?=\s*{_NAME}\s*=[^=])"
_R = re.compile(
    rf"<-[ \t]*function\(|=[ \t]*function[ \t]*\([^()]*\)\s*[{{\w]|{_NAMED_VECTOR}"
    rf"|^[ \t]*(library\(\w+\)[ \t]*$|with\(as\.list|for[ \t]*\(|(return\()?list\(c\()"
    rf"|^[ \t]*{_NAME}[ \t]*<-[ \t]*(c|seq|numeric)\(",
    re.MULTILINE,
)
_R_CHORES = (
    r"library|require|install\.packages|rm|seq|numeric|vector|rep(?=\((?:NA|0),)|ode|lsoda|rk4|euler"
    r"|(?:as\.)?data\.frame|(?:mat)?plot|lines|points|abline|legend|par|head|tail|print|summary"
)
_XPP_LIST = r"^[ \t]*(?:p|par|param|params|parameters?|n|num|number|i|init|initial)[ \t]+"
_XPP = re.compile(rf"{_XPP_LIST}(?={_NAME}[ \t]*=)|^[ \t]*(@|(done|d)[ \t]*$)", re.M | re.I)


class Source(NamedTuple):
    code: str
    program: str = ""
    discrete: bool = False  # Its options say that what looks like an ODE is a map.


def plain(code: str) -> Source:
    """`code` holds no comments."""
    if link := re.match(r"\s*(https?://)", code):
        raise _Text(code).fault(*link.span(1), "This is a link. Paste it into the address bar.")
    if _R.search(code):
        return _from_r(_Text(code))
    return _from_xpp(_Text(code)) if _XPP.search(code) else Source(code)


class _Text:
    def __init__(self, code: str) -> None:
        self.code = code

    def each(self, pattern: str, flags: int = 0) -> Iterator[re.Match[str]]:
        return re.finditer(pattern, self.code, re.MULTILINE | flags)

    def put(self, start: int, end: int, text: str = "") -> None:
        """`text`, and then blanks."""
        rest = re.sub(r".", " ", self.code[start + len(text) : end])
        self.code = self.code[:start] + text + rest + self.code[end:]

    def blank(self, pattern: str, flags: int = 0) -> None:
        for match in self.each(pattern, flags):
            self.put(*match.span())

    def closed(self, start: int) -> int:
        """Just past the bracket that closes the one before `start`."""
        depth = 1
        for bracket in re.compile(r"[()]").finditer(self.code, start):
            depth += 1 if bracket[0] == "(" else -1
            if not depth:
                return bracket.end()
        raise self.fault(start - 1, start, "This bracket is never closed. Add “)”.")

    def refuse(self, pattern: str, message: str, flags: int = 0) -> None:
        for match in self.each(pattern, flags):
            raise self.fault(*match.span(1), message)

    def fault(self, start: int, end: int, message: str) -> ModelError:
        before = self.code[:start].split("\n")
        return ModelError(Place(len(before), len(before[-1]) + 1, end - start), message)


def _from_r(text: _Text) -> Source:
    discrete = any(text.each(r"""method\s*=\s*["']iteration"""))
    text.refuse(
        r"\b(events|rootfunc?)\s*=",
        "deSolve's events are not read. Type them as in every 2: N = N/2.",
    )
    text.refuse(r"\b(dede|lagvalue)\(", "There are no delays here. Use the present values.")
    text.blank(r"""(["'])[\w.]+\1(?=\s*[\]),])""")  # Strings name columns and options.
    vectors = []  # Where the lists of starts and parameters lie: some stand in a call to ode.
    for match in text.each(rf"(?:{_START}{_GIVEN})?{_NAMED_VECTOR}"):
        end = text.closed(match.end())
        vectors.append((match.end(), text.code[match.end() : end - 1] + ";"))
        text.put(match.start(), end)
    for match in text.each(rf"{_START}(?:{_GIVEN})?(?:{_R_CHORES})[ \t]*\("):
        text.put(match.start(), text.closed(match.end()))
    for start, content in vectors:
        text.put(start, start + len(content), content)
    _unwrap_functions(text)
    for match in text.each(rf"{_START}for[ \t]*\("):
        text.put(match.start(), text.closed(match.end()))
    text.blank(rf"{_START}{_GIVEN}\d+[ \t]*:[ \t]*[\w.]+")
    text.blank(r"\{|\}[ \t]*\)?")
    text.refuse(r"(?:<-|=)[ \t]*(c)\([^()]*,", "Name each value, as in c(N = 10, P = 2).")
    return Source(text.code, "R", discrete)


def _unwrap_functions(text: _Text) -> None:
    for match in text.each(rf"{_START}({_NAME})[ \t]*(?:<-|=)[ \t]*function[ \t]*\(([^()]*)\)"):
        arguments = match[2].replace(",", " ").split()
        if len(arguments) < 3 or not re.match(r"\s*\{[^}]*\blist\(", text.code[match.end() :]):
            text.put(match.start(1), match.end(), f"{match[1]}({match[2]}) =")
            continue
        text.put(*match.span())  # deSolve's function of the time, the state and the parameters.
        time, *vectors = map(re.escape, arguments)
        text.blank(rf"{_START}{_GIVEN}(?:{'|'.join(vectors)})(?:\[+[ \d]*\]+|\${_NAME})(?= *(;|$))")
        for use in text.each(rf"(?<![\w.]){time}(?![\w.])"):
            text.put(*use.span(), "t")
        text.blank(rf"(?<![\w.])(?:{'|'.join(vectors)})\$")
    text.blank(rf"{_START}with[ \t]*\([^{{]*\{{")
    for match in text.each(rf"{_START}(?:return|list)[ \t]*\("):
        end = text.closed(match.end())
        if re.search(r"[-+*/]", text.code[match.end() : end]):
            raise text.fault(*match.span(), "Give each rate a line, as in dN <- r*N, and list dN.")
        text.put(match.start(), end)
    text.blank(rf"{_START}{_GIVEN}c\(\s*d[\w.,\s]*\)")


def _from_xpp(text: _Text) -> Source:
    """XPPAUT tells no capitals from small letters, so each name takes its first spelling."""
    text.blank(r"^[ \t]*(done|d)[ \t]*$[\s\S]*", re.IGNORECASE)
    discrete = any(text.each(r"^[ \t]*@.*\bmeth\w*\s*=\s*d", re.IGNORECASE))
    text.blank(r'^[ \t]*((@|"|(aux|set|only)[ \t]+\w).*|!)|\\[ \t]*$', re.IGNORECASE)
    text.refuse(
        r"^[ \t]*(wiener|global|markov|table|bdry|volt|special|solve?)[ \t]+[-+\w]",
        "This line of XPPAUT's is not read. Leave it out.",
        re.IGNORECASE,
    )
    text.refuse(r"\b(delay)\(", "There are no delays here. Use the present value.", re.IGNORECASE)
    for match in text.each(rf"({_XPP_LIST})({_NAME}[ \t]*=.*)", re.IGNORECASE):
        text.put(*match.span(1))
        text.put(*match.span(2), re.sub(rf"(?<=[\d.])[ \t](?=[ \t]*{_NAME}[ \t]*=)", ",", match[2]))
    spellings = {
        name: name for name in (*BUILT_IN, *KNOWN_ELSEWHERE, "t", "dt", "if", "then", "else")
    }
    for match in text.each(r"\b(?:([dD])(?=\w+/[dD][tT]\b))?([A-Za-z]\w*)"):
        spelled = spellings.setdefault(match[2].lower(), match[2])
        text.put(*match.span(), "d" * bool(match[1]) + spelled)
    return Source(text.code, "XPPAUT", discrete)
