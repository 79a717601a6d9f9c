"""What a reader raises where a file could be read in more than one way."""

from collections.abc import Mapping
from typing import Any

from sinkevo._errors import InputError

MOST_ANSWERS = 6  # Offered with a question. Any other can still be chosen.


class Question(InputError):
    """`answers` gives, for each answer in words, the values that say so.

    `how` tells a program's author the same, and `field` is the parameter that is asked for.
    """

    def __init__(
        self, question: str, field: str, how: str, answers: Mapping[str, Mapping[str, Any]]
    ) -> None:
        super().__init__(f"{question} {how}", field)
        self.question, self.how, self.answers = question, how, answers
