"""The order in which a newcomer takes the pages: a main path, and then the side trips."""

from typing import NamedTuple

from sinkevo.scenarios import catalog

END = "why-sinks"  # The last stop: a page of its own, and the name of the closing lesson.
MINUTES = {  # The stops of the main path, and a guess at the time that each lesson takes.
    "sources-and-sinks": 6,
    "two-sinks": 7,
    "prey-refuge": 9,
    "enemy-free-sink": 9,
    "metacommunity": 8,
    "source-sink": 9,
    END: 12,
}


class Stop(NamedTuple):
    name: str  # Of its page, and of its lesson.
    title: str
    question: str
    link: str  # To the page, as it opens.

    @property
    def lesson(self) -> str:
        """The link with which to begin it. The last page is read before its lesson."""
        return self.link if self.name == END else f"/{self.name}#lesson={self.name}"


def stop(name: str) -> Stop:
    if name == END:
        question = "What do the five answers share, and can you use it on a new case?"
        return Stop(END, "Why sinks?", question, f"/{END}")
    page = catalog.find(name)
    return Stop(name, page.title, page.question, page.link)


def main() -> list[Stop]:
    return list(map(stop, MINUTES))


def side_trips() -> list[Stop]:
    return [stop(page.slug) for page in catalog.scenarios() if page.slug not in MINUTES]


def neighbours(name: str) -> tuple[Stop | None, Stop | None]:
    """The stops before and after it: along the main path, or else among the side trips."""
    stops = [None, *(main() if name in MINUTES else side_trips()), None]
    place = stops.index(stop(name))
    return stops[place - 1], stops[place + 1]
