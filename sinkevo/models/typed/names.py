"""What the names of a typed model stand for, and what to say of one that stands for nothing."""

import difflib
import graphlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from sinkevo.models.typed.graph import Op
from sinkevo.models.typed.syntax import Node, Statement, statement
from sinkevo.models.typed.tokens import ModelError, Token, tokens

FUNCTIONS = {
    op.name.lower(): op
    for op in (Op.EXP, Op.LOG, Op.SQRT, Op.SIN, Op.COS, Op.TANH, Op.ABS, Op.MIN, Op.MAX)
}
BUILT_IN = (*FUNCTIONS, "sum", "pi")
# With the number of their arguments. A text may use these names for its own ends.
ROUNDING = {"floor": 1, "mod": 2}
LAWS = {
    "bernoulli": ("p",),
    "normal": ("mean", "sd"),
    "lognormal": ("mean_of_log", "sd_of_log"),
    "uniform": ("low", "high"),
    "white": (),
}
# Functions of textbooks, R and XPPAUT. A text may use these names for its own ends.
KNOWN_ELSEWHERE = {
    line.partition("(")[0]: line
    for line in (
        "ln(z) = log(z)",
        "log10(z) = log(z)/log(10)",
        "log2(z) = log(z)/log(2)",
        "pow(z, y) = z^y",
        "tan(z) = sin(z)/cos(z)",
        "sinh(z) = (exp(z) - exp(-z))/2",
        "cosh(z) = (exp(z) + exp(-z))/2",
        "pmin(z, y) = min(z, y)",
        "pmax(z, y) = max(z, y)",
        "ifelse(c, z, y) = z if c else y",
        "heav(z) = z >= 0",
        "sign(z) = (z > 0) - (z < 0)",
    )
}
_MENDS = {
    "e": "If it is a parameter, add a line such as e = 1, and write exp(x) for any e^x.",
    "Σ": "Write sum(n_j).",
}


class Names:
    """The statements by name, each name given once, and every use checked."""

    def __init__(self, statements: Sequence[Statement]) -> None:
        self.equations: dict[str, Statement] = {}
        self.definitions: dict[str, Statement] = {}  # Parameters, expressions and functions.
        self.starts: dict[str, Statement] = {}
        self.traits: list[Statement] = []  # One for each species that evolves.
        self.draws: dict[str, Statement] = {}
        self.jumps: list[Statement] = []
        self._known: dict[str, Token] = {}
        for one in statements:
            self._declare(one)
        uses = [(one, part) for one in statements for part in _expressions(one)]
        for node in [node for _, part in uses for node in part.walk()]:
            if node.text not in self._known and (implied := self._implied(node)):
                self._known[node.text], self.definitions[node.text] = implied.name, implied
        for name in (
            *(name for trait in self.traits for name in trait.names),
            *(one.name for one in (*self.starts.values(), *self.jumps)),
        ):
            if name.text not in self.equations:
                mend = _nearest(name.text, self.equations) or f"Add {name.text}' = ..."
                raise ModelError(name.place, f"{name.text} has no equation. {mend}")
        for one, part in uses:
            self._check(part, [name.text for name in one.names])
        self._refuse_circles()

    def species_of(self, name: str) -> int | None:
        """Whose trait, or morph's variable, this is."""
        names = ([word.text for word in (one.name, *one.names)] for one in self.traits)
        return next((i for i, theirs in enumerate(names) if name in theirs), None)

    def marked(self, name: str) -> str | None:
        """n for n_j, if n is a trait or a morph's variable."""
        species = self.species_of(base := name.removesuffix("_j"))
        ours = species is not None and self.traits[species].names
        return base if ours and name not in self._known else None

    def _implied(self, node: Node) -> Statement | None:
        """The definition of a function from elsewhere, or of a rate n' or next value n(t+1)."""
        if node.kind == "call" and node.text in KNOWN_ELSEWHERE:
            words = tokens(KNOWN_ELSEWHERE[node.text], 1)
            return statement([replace(word, place=node.place) for word in words], "")
        equation = self.equations.get(node.text.removesuffix("'").removesuffix("(t+1)"))
        name = Token("name", node.text, node.place)
        return equation and replace(equation, kind="definition", name=name)

    def _declare(self, statement: Statement) -> None:
        name, kind = statement.name, statement.kind
        for word in (name, *statement.names):
            if word.text in BUILT_IN:
                raise ModelError(word.place, f"{word.text} is built in. Call yours {word.text}1.")
        for i, word in enumerate(statement.names):
            if word.text in [other.text for other in statement.names[:i]]:
                raise ModelError(word.place, f"{word.text} is listed twice. Remove one.")
        if statement.when:
            self.jumps.append(statement)
            return
        if kind == "trait" and self.traits:
            self._check_second(statement)
        starts = {text: start.name for text, start in self.starts.items()}
        if earlier := (starts if kind == "start" else self._known).get(name.text):
            is_equation = name.text in self.equations or kind in ("ode", "map")
            mend = "Remove one, or rename it."
            if is_equation and (name.text in self.definitions or kind == "definition"):
                mend = f"For its starting value write {name.text}(0) = ..."
            raise ModelError(
                name.place, f"{name.text} is already given on line {earlier.place.line}. {mend}"
            )
        if kind == "start":
            self.starts[name.text] = statement
            return
        self._known[name.text] = name
        if kind == "trait":
            self.traits.append(statement)
        else:
            table = {"definition": self.definitions, "draw": self.draws}.get(kind, self.equations)
            table[name.text] = statement

    def _check_second(self, trait: Statement) -> None:
        place, mend = trait.name.place, "Make this one a parameter."
        if len(self.traits) > 1:
            raise ModelError(place, f"At most two species can evolve. {mend}")
        shared = any(self.species_of(word.text) == 0 for word in trait.names)
        if shared or not (trait.names and self.traits[0].names):
            raise ModelError(
                place,
                f"Only one trait can evolve in a species. {mend[:-1]}, or give it to another.",
            )

    def _check(self, body: Node, arguments: list[str]) -> None:
        for node in body.walk():
            if node.kind == "call":
                self._check_call(node, arguments)
            elif node.kind == "name" and node.text not in arguments:
                defined = self.definitions.get(node.text)
                rounding = node.text in ROUNDING and node.text not in self._known
                if node.text in (*FUNCTIONS, "sum") or rounding or (defined and defined.names):
                    raise ModelError(
                        node.place, f"{node.text} is a function. Write {node.text}(...)."
                    )
                if node.text not in (*self._known, "pi", "t") and not self.marked(node.text):
                    raise self._unknown(node, arguments)

    def _check_call(self, node: Node, arguments: list[str]) -> None:
        name, given = node.text, len(node.parts)
        defined = None if name in arguments else self.definitions.get(name)
        if name in self.equations and name not in arguments:
            if [(part.kind, part.text) for part in node.parts] == [("name", "t")]:
                return  # n(t) is n.
            if any(part.text == "t" for part in node.walk()):
                lag = node.parts[0].parts[-1].text if node.parts[0].text == "+-" else ""
                lag = lag if lag.replace(".", "").isalnum() else "lag, with a value for lag"
                mend = (
                    f"For each step of delay add a variable, as in next {name}_1 = {name}."
                    if self.equations[name].kind == "map"
                    else "There are no delays in ODEs here. A stage can stand in for a lag: write "
                    f"{name}_lag here, and add {name}_lag' = ({name} - {name}_lag)/{lag}."
                )
                raise ModelError(node.place, f"Only the present value of {name} is known. {mend}")
        rounding = name in ROUNDING and name not in (*self._known, *arguments)
        if name in (*FUNCTIONS, "sum") or rounding or (defined and defined.names):
            usual = max(given, 2) if name in ("min", "max") else ROUNDING.get(name, 1)
            wanted = len(defined.names) if defined else usual
            if given != wanted:
                inside = f"{wanted} values, between commas" if wanted > 1 else "one value"
                raise ModelError(node.place, f"{name} takes {inside}, and here has {given}.")
        elif name in (*self._known, *arguments, "pi", "t"):
            raise ModelError(
                node.place,
                f"{name} is not a function. Write {name}*(...) for a product, or {name} alone for "
                "its value.",
            )
        else:
            raise self._unknown(node, arguments)

    def _unknown(self, node: Node, arguments: list[str]) -> ModelError:
        name, known = node.text, [*arguments, *self._known, *BUILT_IN, "t"]
        if name.endswith("_j") and name[:-2] in self._known:
            mend = f"Only a morph's variables take _j, as after: trait x in 0..1 for {name[:-2]}."
        elif name in LAWS:
            mend = f"A random number needs a line of its own, as in e ~ {written_law(name)}."
        elif name in _MENDS:
            mend = _MENDS[name]
        else:
            function = f", or {name}(z) = z^2 for a function" * (node.kind == "call")
            mend = f"{_nearest(name, known)} To define it, add a line such as {name} = 1{function}."
        return ModelError(node.place, f"{name} is not defined. {mend.strip()}")

    def _refuse_circles(self) -> None:
        defined = self.definitions | self.draws
        uses = {
            name: {node.text for part in _expressions(one) for node in part.walk()}
            & defined.keys() - {argument.text for argument in one.names}
            for name, one in defined.items()
        }
        try:
            graphlib.TopologicalSorter(uses).prepare()
        except graphlib.CycleError as circle:
            first, *others, _ = circle.args[1]
            through = f", through {', '.join(others[:3])}" if others else ""
            mend = f"If it changes with time, write {first}' = ... or next {first} = ..."
            if not all(name.isidentifier() for name in circle.args[1]):
                mend = "Solve for it, so that it stands on the left alone."
            raise ModelError(
                self._known[first].place, f"{first} is defined by itself{through}. {mend}"
            ) from None


def written_law(law: str) -> str:
    return f"{law}({', '.join(LAWS[law])})" if LAWS[law] else law


def _expressions(one: Statement) -> tuple[Node, ...]:
    """Those that it holds. A draw's are the arguments of its law, which is checked here."""
    if one.kind != "draw" or one.body is None:
        return tuple(part for part in (one.when, one.body) if part)
    law = one.body
    if law.kind not in ("call", "name") or law.text not in LAWS:
        listed = ", ".join(map(written_law, LAWS))
        mend = _nearest(law.text, LAWS) or f"Choose from: {listed}."
        raise ModelError(law.place, f"The name of a law belongs after ~. {mend}")
    if len(law.parts) != len(LAWS[law.text]):
        raise ModelError(law.place, f"Write {one.name.text} ~ {written_law(law.text)}.")
    return law.parts


def constant(node: Node) -> float | None:
    """The value of plain arithmetic on numbers and pi; NaN if it has none. None for all else."""
    if node.kind == "number":
        return float(node.text)
    if node.kind == "name":
        return math.pi if node.text == "pi" else None
    parts = [value for value in map(constant, node.parts) if value is not None]
    if node.kind not in ("negative", "power", "terms", "factors") or len(parts) < len(node.parts):
        return None
    try:
        if node.kind == "power":
            return math.pow(*parts)
        value = -parts[0] if node.kind == "negative" else parts[0]
        for sign, part in zip(node.text[1:], parts[1:], strict=True):
            if sign in "+-":
                value += part if sign == "+" else -part
            else:
                value = value * part if sign == "*" else value / part
    except (ArithmeticError, ValueError):
        return math.nan
    return value


def _nearest(name: str, known: Iterable[str]) -> str:
    lowered = {other.lower(): other for other in known}
    close = difflib.get_close_matches(name.lower(), lowered, n=1, cutoff=0.65)
    return f"Did you mean {lowered[close[0]]}?" if close else ""
