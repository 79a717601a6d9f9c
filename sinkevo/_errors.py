"""The ways a run can fail."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A scenario, view, preset or value that sinkevo cannot use; the message says what it can."""

    def __init__(self, message: str, *fields: str) -> None:
        super().__init__(message)
        self._fields = fields


class SolverError(RuntimeError):
    """A solver gave up. The message is shown to the student, so it says what to change."""


class BeyondSolverError(InputError, SolverError):
    """A solver gave up, and can name the parameters at fault.

    It is a failure like any other SolverError. It is an InputError too, since programs written
    against release 0.1 catch it as one.
    """


def reason(error: Exception) -> str:
    """Why a run failed, on one line. A fault that sinkevo did not foresee is named by its type."""
    text = " ".join(str(error).split())
    foreseen = isinstance(error, InputError | SolverError)
    return text if foreseen else f"{type(error).__name__}: {text}".removesuffix(": ")


def quoted(value: object) -> str:
    """What the user gave, on one line and cut short, for use in a message."""
    try:
        text = value if isinstance(value, str) else repr(value)
    except (ValueError, RecursionError):  # An integer too long to print, or endless nesting.
        text = "…"
    text = "".join(c if c.isprintable() else " " for c in text[:41])
    return f"“{text[:40]}…”" if len(text) > 40 else f"“{text}”"


def suggestion(name: object, known: Iterable[str]) -> str:
    """A sentence, after a space, that offers the nearest known name; or nothing."""
    lowered = {known_name.lower(): known_name for known_name in known}
    given = name[:100].lower() if isinstance(name, str) else ""
    nearest = difflib.get_close_matches(given, lowered, n=1, cutoff=0.5)
    return f" Did you mean {lowered[nearest[0]]}?" if nearest else ""


def unknown(what: str, name: object, known: Iterable[str], *fields: str) -> InputError:
    """The error for a name that is not among `known`, suggesting the nearest."""
    names = list(known)
    hint = suggestion(name, names)
    return InputError(
        f"Unknown {what} {quoted(name)}.{hint} Choose from: {', '.join(names)}.", *fields
    )
