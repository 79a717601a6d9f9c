"""Colours and sizes. Pictures name colours by meaning; a Look turns them into values."""

import functools
from dataclasses import dataclass
from typing import Any

FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif"

# Name: (light, dark). The hues follow Okabe and Ito's set for colour-blind readers.
# assets/theme.css repeats them for the page; a test keeps the two alike.
PALETTE = {
    "paper": ("#ffffff", "#171c24"),
    "ink": ("#1b2430", "#e8ecf1"),
    "muted": ("#596475", "#a3adbb"),
    "grid": ("#e8ebef", "#2a323e"),
    "prey": ("#0b6bb0", "#62b4f0"),
    "predator": ("#c24a00", "#ff9456"),
    "source": ("#0a7d5c", "#45c9a0"),
    "sink": ("#84489f", "#c79be0"),
    "gold": ("#9a6a00", "#f0c040"),
    "rose": ("#b83a70", "#f48fb8"),
    "amber": ("#f8cb6b", "#6e550a"),
}
PAPER, INK, MUTED, GRID = "$paper", "$ink", "$muted", "$grid"
PREY, PREDATOR, SOURCE, SINK = "$prey", "$predator", "$source", "$sink"
GOLD, ROSE = "$gold", "$rose"
# Where a mutant invades: for words and lines, and for areas, on which ink can be read.
INVADES, INVADES_AREA = GOLD, "$amber"
MUTANT = ROSE  # The one mutant that the student has chosen.

# For families of curves. Pair each colour with its dash or symbol: never colour alone.
SERIES = (PREY, PREDATOR, GOLD, ROSE, SOURCE, SINK)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "triangle-down", "cross")


def tint(color: str, opacity: float) -> str:
    """`color`, see-through."""
    return f"{color}/{opacity:.3g}"


def wash(color: str, strength: float) -> str:
    """An opaque blend: the paper at 0, `color` at 1, and on towards the ink up to 2."""
    return f"{color}~{strength:.3g}"


def ramp(color: str) -> list[list[Any]]:
    """A colour scale from the paper through `color`, which reads in greyscale too."""
    return [[0, PAPER], [0.7, color], [1, wash(color, 1.55)]]


@dataclass(frozen=True, kw_only=True)
class Look:
    """How and where a picture is shown."""

    width: int = 960
    height: int | None = 540  # None: as tall as it needs, as on a phone.
    dark: bool = False
    large: bool = False  # For a projector.
    detail: bool = True  # Otherwise only the picture's main panels are drawn.
    panel: str = ""  # A panel to draw on its own, if the picture has one of this name.

    @property
    def scale(self) -> float:
        """How much larger type and lines are drawn: on a projector, as there is room."""
        room = min(self.width / 800, (self.height or 540) / 370)
        return min(max(room, 1.2), 2.0) if self.large else 1.0

    @property
    def narrow(self) -> bool:
        return self.height is None and self.width < 600

    def color(self, token: str) -> str:
        """The CSS value of a colour named above, or made by `tint` and `wash`."""
        return _css(token, self.dark) if token.startswith("$") else token

    def apply(self, node: Any, key: str = "", parent: str = "") -> Any:
        """A copy of Plotly settings with colours resolved, and type and lines scaled."""
        if isinstance(node, dict):
            return {
                name: self.apply(value, name, key)
                if self.large or "color" in name or isinstance(value, _NESTED)
                else value
                for name, value in node.items()
            }
        if isinstance(node, _NESTED):
            return [self.apply(value, key, parent) for value in node]
        if isinstance(node, str):
            return self.color(node) if "color" in key else node
        if not self.large:
            return node
        is_length = key in _LENGTHS or (key == "width" and parent == "line")
        is_size = key == "size" and parent != "contours"
        if not (is_length or is_size):
            return node
        return node * self.scale * (1.2 if key == "width" else 1)


@functools.lru_cache(maxsize=4096)
def _css(token: str, dark: bool) -> str:
    blend, _, opacity = token[1:].partition("/")
    name, _, strength = blend.partition("~")
    t = float(strength or 1)
    rgb, other = (bytes.fromhex(PALETTE[n][dark][1:]) for n in (name, "paper" if t < 1 else "ink"))
    r, g, b = (round(c + (o - c) * abs(1 - t)) for c, o in zip(rgb, other, strict=True))
    return f"rgba({r},{g},{b},{opacity})" if opacity else f"#{r:02x}{g:02x}{b:02x}"


_NESTED = (dict, list, tuple)
_LENGTHS = ("arrowwidth", "xshift", "yshift")
