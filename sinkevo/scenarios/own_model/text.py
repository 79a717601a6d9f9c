"""The parameter that holds a typed model, and its form in a link."""

import base64
import re
import zlib
from dataclasses import dataclass
from urllib.parse import quote_plus

from sinkevo._errors import InputError
from sinkevo.declaration import Parameter
from sinkevo.models.typed.equations import read
from sinkevo.models.typed.notation import LONGEST_TEXT
from sinkevo.models.typed.tokens import ModelError

# What a link or `sinkevo.run` already uses, so that no typed parameter may.
TAKEN = frozenset({
    "model", "resident", "mutant", "t_end", "starts", "x_axis", "y_axis", "x_param", "x_min",
    "x_max", "y_shown", "mutation_size",
    "scenario", "view", "preset", "present", "embed", "theme", "pin", "detail", "panel", "point",
    "left_out", "lesson", "step",
})  # fmt: skip

_LONGEST_PLAIN = 700  # In a link. A longer text goes as ~1, then its zlib stream in base64url.
_PACKED = re.compile(r"~1([\w-]{1,20000})", re.ASCII)
_MOST_BYTES = 4 * (LONGEST_TEXT + 1)  # Unpacked.


@dataclass(frozen=True, kw_only=True)
class ModelText(Parameter):
    kind = "model"
    longest_in_link = 3300  # Two of them, and their parameters, fit a request line of 8,190.

    def parse(self, given: object) -> str:
        if not isinstance(given, str):
            raise self.refusal(given)
        if packed := _PACKED.fullmatch(given):
            given = self._unpacked(packed[1])
        text = given.replace("\r\n", "\n").encode(errors="replace").decode()
        for parameter in read(text).parameters:
            if parameter.name in TAKEN:
                raise ModelError(
                    parameter.place,
                    f"The page uses the name {parameter.name}. Call yours {parameter.name}1.",
                )
        return text

    def text(self, value: str) -> str:
        if len(quote_plus(value)) <= _LONGEST_PLAIN:
            return value
        packed = base64.urlsafe_b64encode(zlib.compress(value.encode(), 9))
        return "~1" + packed.decode().rstrip("=")

    def shown(self, value: str) -> str:
        return f"no. {zlib.crc32(value.encode()) % 1000}"  # Tells a pinned text from another.

    def allowed(self) -> str:
        return f"the text of a model, of at most {LONGEST_TEXT:,} characters"

    def _unpacked(self, packed: str) -> str:
        stream = zlib.decompressobj()
        try:
            content = stream.decompress(base64.urlsafe_b64decode(packed + "=="), _MOST_BYTES)
            if stream.eof or len(content) == _MOST_BYTES:
                return content.decode(errors="replace")
        except (ValueError, zlib.error):
            pass
        raise InputError("The model was cut short or damaged. Ask for the link again.", self.name)
