"""Homework holds no tick, reply or explanation, however they were typed."""

import re

import pytest

from sinkevo import InputError
from sinkevo.lessons import lesson_file, library
from sinkevo.lessons.mending import check_homework, mended

FORM = """# Luck

### Guess

[Start](/two-sinks?view=growth&f=1)

Which grows (x) times faster, at N*?

{}

[Look](/two-sinks?view=growth&f=0.5)

Growth multiplies.
"""
TEXT = FORM.format("- [ ] Bold\n  > Too bold.\n- [x] Mixed\n- [ ] Shy")
LESSON = lesson_file.parse(TEXT)


def escaped(signs):
    return re.sub(f"([{re.escape(signs)}])", r"\\\1", TEXT)


CHOICES = [
    "* ( ) Bold\n> Too bold.\n* (x) Mixed\n* ( ) Shy",
    "() Bold\n> Too bold.\n(*) Mixed\n() Shy",
    "- [ ] Bold\n\n  \\> Too bold.\n\n- [×] Mixed\n\n- [ ] Shy",
    "- [ ] Bold\n  &gt; Too bold.\n- [✔️] Mixed\n- [ ] Shy",
    "☐ Bold\n> Too bold.\n☑ Mixed\n☐ Shy",
    "A. Bold\n> Too bold.\n*B. Mixed\nC. Shy",
    "(a) Bold\n> Too bold.\n(b) **Mixed**\n(c) Shy",
    "a) Bold\n> Too bold.\n**b) Mixed**\nc) Shy",
    "A. Bold\n> Too bold.\nB. Mixed\nC. Shy\nANSWER: B",
    "1. Bold\n> Too bold.\n2. Mixed (correct)\n3. Shy",
    "- Bold\n> Too bold.\n- Mixed ✓\n- Shy",
    "- [ ] Bold\n> Too bold.\n- [ ] Mixed\n- [ ] Shy\n\nAnswer: B",
    "a\\) Bold\\\n\\> Too bold.\\\n\\*b\\) Mixed\\\nc\\) Shy",
]
FILES = [*map(FORM.format, CHOICES), *map(escaped, ["[]", "[", "&>", "#-[]&>.*_"])]


@pytest.mark.parametrize("text", FILES, ids=range(len(FILES)))
def test_ticks_are_read_as_people_and_editors_write_them(text):
    lesson, notes = lesson_file.from_bytes(text.encode())
    assert (lesson, len(notes)) == (LESSON, 1)
    assert not re.search(r"\[x|Too bold|multiplies", lesson_file.write(check_homework(lesson)))


@pytest.mark.parametrize(
    "text",
    [
        "a) Find it.\nb) Say why.",
        "- **One** thing\n- Another",
        "1. Look at N*\n2. Say why",
        "(x) y",
    ],
)
def test_a_list_with_no_tick_stays_a_list(text):
    lesson, notes = lesson_file.from_bytes(FORM.format(text).encode())
    assert (lesson, notes) == (lesson_file.parse(FORM.format(text)), [])


@pytest.mark.parametrize("name", [*library.names(), *library.released()])
def test_a_built_in_lesson_needs_no_mending_and_makes_homework(name):
    lesson = library.unpack(name)
    assert mended(lesson_file.write(lesson))[1] == []
    assert check_homework(lesson).id == lesson.id


@pytest.mark.parametrize(
    "typed",
    [
        "\\- [ ] Bold\n\\- [x] Mixed",
        "Is it ( ) bold or (X) mixed?",
        "a) Bold *b) Mixed",
        "{~Bold =Mixed}",
        "Answer: B",
        "- [ ] Bold \\> Too bold.\n- [x] Mixed",
        "- [ ] Bold\n- [x] Mixed\n\nExplanation: growth multiplies.",
    ],
)
def test_an_answer_left_in_a_question_stops_the_homework(typed):
    with pytest.raises(InputError, match=r"Step 1 .* give its answer away"):
        check_homework(lesson_file.parse(FORM.format(typed)))
