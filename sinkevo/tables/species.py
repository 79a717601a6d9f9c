"""Which species each row of a table of counts is about, and the rows of the one that is wanted."""

import collections
import re
from collections.abc import Sequence

from sinkevo._errors import quoted, unknown
from sinkevo._numerals import counted
from sinkevo.tables.question import MOST_ANSWERS, Question
from sinkevo.tables.sheet import Sheet, listed

NONE = "none"  # For `species_column`: whatever a column looks like, it names no species.

_LATIN = re.compile(
    r"[A-Z][a-z]+(a|as|es|is|os|us|ps|ys|um|on|o|x|er)[ _]"
    r"[a-z]{2,}(a|ae|ns|es|is|ps|us|um|i|o|or|ur|x)([ _][a-z]+)?"
)


def columns_of(sheet: Sheet, free: Sequence[int], wanted: str) -> list[int]:
    """That of the species, after that of its genus if the name is in two parts; or none."""
    named = [j for j in free if sheet.roles[j] == "species"]
    holding = [j for j in named if wanted and wanted.casefold() in _folded(sheet.column(j))]
    if named:
        return with_genus(sheet, (holding or named)[0], free)
    genera = [j for j in free if sheet.roles[j] == "genus"]
    # Beside a column of sites, Latin names may be those of host plants.
    return (genera or (latin_columns(sheet, free) if "site" not in sheet.roles else []))[:1]


def with_genus(sheet: Sheet, j: int, free: Sequence[int]) -> list[int]:
    """An epithet such as “minor” names no species by itself."""
    if not all(cell.isalpha() and cell.islower() for cell in sheet.sample(j)):
        return [j]
    genera = [i for i in free if sheet.roles[i] == "genus"]
    if j - 1 in free and not sheet.roles[j - 1] and _are_latin(names_of(sheet, [j - 1, j])):
        genera.append(j - 1)
    return [*genera[:1], j]


def latin_columns(sheet: Sheet, columns: Sequence[int]) -> list[int]:
    """Those whose heading says nothing, and that hold several Latin names."""
    samples = {j: sheet.sample(j) for j in columns if not sheet.roles[j]}
    return [j for j, cells in samples.items() if len(set(cells)) > 1 and _are_latin(cells)]


def names_of(sheet: Sheet, columns: Sequence[int]) -> list[str]:
    if len(columns) == 1:
        return sheet.column(columns[0])
    return [" ".join(parts).strip() for parts in zip(*map(sheet.column, columns), strict=True)]


def by_frequency(cells: Sequence[str]) -> list[str]:
    """The distinct names, each in its commonest spelling."""
    spellings: dict[str, str] = {}
    for name, _ in collections.Counter(filter(None, cells)).most_common():
        spellings.setdefault(name.casefold(), name)
    return list(spellings.values())


def chosen(
    sheet: Sheet, columns: Sequence[int], rows: Sequence[int], names: list[str], wanted: str
) -> Sequence[int]:
    """Those of `rows` that are of the `wanted` one of `names`. Asks if that could be several."""
    folded = wanted.casefold()
    meant = [name for name in names if name.casefold() == folded] if wanted else names
    meant = meant or [name for name in names if name.casefold().partition(" ")[2] == folded]
    if len(meant) > 1:
        answers = {name: {"species": name} for name in meant[:MOST_ANSWERS]}
        how = f"Set species to one of {listed(meant)}."
        if not sheet.roles[columns[-1]] or sheet.is_numeric(columns[-1]):
            answers["None: these are not species"] = {"species_column": NONE}
            how += f" If {quoted(sheet.names[columns[-1]])} holds none, set species_column to none."
        question = f"The table holds {len(meant)} species. Which one do you want?"
        raise Question(question, "species", how, answers)
    if not wanted:
        return rows
    if not meant:
        raise unknown("species", wanted, [name[:80] for name in names[:20]], "species")
    cells = names_of(sheet, columns)
    if blank := sum(not cells[k] for k in rows):
        sheet.notes.append(f"Passed over {counted(blank, 'row')} with no species.")
    same = {cell for cell in set(cells) if cell.casefold() == meant[0].casefold()}
    return [k for k in rows if cells[k] in same]


def _are_latin(cells: Sequence[str]) -> bool:
    distinct = set(cells)
    return 4 * sum(bool(_LATIN.fullmatch(cell[:100])) for cell in distinct) > 3 * len(distinct)


def _folded(cells: Sequence[str]) -> set[str]:
    return {cell.casefold() for cell in set(cells)}
