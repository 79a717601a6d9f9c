"""A parameter that a user's CSV or .xlsx file can fill, and a value for files of any size."""

import hashlib
import re
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from sinkevo._errors import InputError
from sinkevo._numerals import counted
from sinkevo.declaration.parameter import Parameter
from sinkevo.declaration.scenario import Scenario
from sinkevo.tables import patches
from sinkevo.tables.limits import GiveWay, Limits, carry_on

HANDLE = re.compile(r"upload:[0-9a-f]{32}")
_LONGEST_IN_HAND = 1500  # Characters. No longer text fits in a link.


@dataclass(frozen=True, kw_only=True)
class Table(Parameter):
    """Each page says in a subclass what its table means."""

    limits: ClassVar[Limits]

    kind = "table"

    @abstractmethod
    def from_file(self, data: bytes, give_way: GiveWay = carry_on) -> tuple[str, list[str]]:
        """The text to give to `parse`, and a sentence on all that was guessed or passed over.

        If that can take long, `give_way` is called often meanwhile.
        """


@dataclass(frozen=True, kw_only=True)
class PatchTableParameter(Table):
    """Its value is canonical CSV text, which `patches.parsed` turns into numbers."""

    samples: Mapping[str, str]  # Tables to download and start from, by name.

    limits = patches.LIMITS

    def from_file(self, data: bytes, give_way: GiveWay = carry_on) -> tuple[str, list[str]]:
        landscape, notes = patches.read(data)
        return landscape.text(), notes

    def parse(self, given: object) -> str:
        if not isinstance(given, str):
            raise self.refusal(given)
        try:
            return patches.canonical(given)
        except InputError as error:
            error._fields = (self.name,)
            raise

    def text(self, value: str) -> str:
        return value

    def shown(self, value: str) -> str:
        table = patches.parsed(value)
        return f"{counted(len(table.patches), 'patch', 'patches')}: {', '.join(table.species)}"

    def allowed(self) -> str:
        return "CSV text with the columns patch, then r_NAME and v_NAME for each species"


def table_of(scenario: Scenario) -> Table:
    for parameter in scenario.parameters:
        if isinstance(parameter, Table):
            return parameter
    raise InputError(f"The page {scenario.slug} takes no table.")


@dataclass(frozen=True)
class Upload:
    """A text that is known by a digest, its `handle`, and fetched only when it is needed.

    Cache keys hold the handle, and so do a browser's requests if the text is `large`.
    """

    handle: str
    fetch: Callable[[], str] = field(compare=False, repr=False)
    large: bool = field(default=True, compare=False)

    @classmethod
    def of(cls, text: str) -> "Upload":
        digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()
        return cls(f"upload:{digest[:32]}", lambda: text, len(text) > _LONGEST_IN_HAND)
