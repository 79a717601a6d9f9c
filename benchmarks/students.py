"""Students' browsers, as far as a server can tell: they ask as assets/js/pump.js does."""

import asyncio
import contextlib
import gzip
import json
import math
import random
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from sinkevo import InputError
from sinkevo.declaration.parameter import Number
from sinkevo.declaration.scenario import Scenario, View
from sinkevo.engine.setting import resolve
from sinkevo.scenarios import catalog

Request = dict[str, Any]

# A laptop's picture, as a page asks for it.
LOOK = {"width": 1000, "height": 450, "detail": False}
# What a class spends most of its time on: the two costliest of the quick views, and four others.
COMMON_VIEWS = (
    ("enemy-free-sink", "pip"),
    ("enemy-free-sink", "evolution"),
    ("enemy-free-sink", "ecology"),
    ("prey-refuge", "phase"),
    ("source-sink", "coess"),
    ("two-sinks", "growth"),
)

_TIMEOUT_SECONDS = 60
_PROGRESS = re.compile(rb'"(computed|done|finished)":([\w.+-]+)')
_BUSY_SECONDS, _OFFLINE_SECONDS, _MOST_PAUSE_SECONDS = 0.15, 1.0, 3.0


@dataclass
class Tally:
    """What a group of browsers met with."""

    waits: list[tuple[float, str]] = field(default_factory=list)  # From a move to a picture; where.
    finishes: list[float] = field(default_factory=list)  # From a move to its finished picture.
    received: int = 0  # Bytes, as sent.
    requests: int = 0
    busy: int = 0
    computed: int = 0
    failures: list[str] = field(default_factory=list)


class Connection:
    """HTTP/1.1 to a port on loopback, kept alive. Bodies come as sent: most are gzipped."""

    def __init__(self, port: int) -> None:
        self._port = port
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def ask(self, path: str, body: Request | None = None) -> tuple[int, bytes]:
        try:
            async with asyncio.timeout(_TIMEOUT_SECONDS):
                return await self._exchange(path, body)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if self._streams:
            self._streams[1].close()
        self._streams = None

    async def _exchange(self, path: str, body: Request | None) -> tuple[int, bytes]:
        if not self._streams or self._streams[0].at_eof():
            self.close()
            self._streams = await asyncio.open_connection("127.0.0.1", self._port, limit=2**21)
        reader, writer = self._streams
        sent = json.dumps(body) if body else ""
        writer.write(
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            "Accept-Encoding: gzip, deflate\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(sent)}\r\n\r\n{sent}".encode()
        )
        head = (await reader.readuntil(b"\r\n\r\n")).lower()
        received = await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
        if b"connection: close" in head:
            self.close()
        return int(head.split()[1]), received


class Browser:
    """One open page: one request in flight, and the latest wish wins."""

    def __init__(self, port: int, tally: Tally) -> None:
        self._connection, self._tally = Connection(port), tally
        self._wanted: Request | None = None
        self._shown: Request | None = None
        self._asking: Request | None = None
        self._moves: list[float] = []  # When each move was made that has had no picture yet.
        self._moved = 0.0
        self._task: asyncio.Task[None] | None = None
        self.done = 0.0

    def want(self, request: Request) -> None:
        self._wanted, self._moved = request, time.perf_counter()
        self._moves.append(self._moved)
        if self._task and not self._task.done():
            if self._asking is None or self._asking is not self._shown:
                return
            self._task.cancel()
        self._asking, self._task = None, asyncio.create_task(self._run(self._task))

    async def finished(self) -> None:
        if self._task:
            await asyncio.wait([self._task])

    async def close(self, patience: float) -> None:
        """Wait that long for a picture of the last move, and then leave."""
        deadline = time.perf_counter() + patience
        while self._moves and time.perf_counter() < deadline:
            await asyncio.sleep(0.05)
        self._tally.failures += ["never got a picture"] * bool(self._moves)
        if self._task:
            self._task.cancel()
            with contextlib.suppress(asyncio.CancelledError):
                await self._task
        self._connection.close()

    async def _run(self, cancelled: asyncio.Task[None] | None) -> None:
        if cancelled:
            await asyncio.wait([cancelled])
        pauses = 0
        while request := self._wanted:
            self._wanted, self._asking = None, request
            again, pause = await self._ask(request)
            if self._wanted and request is self._shown:
                pause = 0
            self._wanted = self._wanted or (request if again else None)
            pauses = pauses + 1 if pause else 0
            if pause:
                pause = min(pause * 1.2 ** (pauses - 1), _MOST_PAUSE_SECONDS)
                await asyncio.sleep(pause * (0.5 + random.random()))

    async def _ask(self, request: Request) -> tuple[bool, float]:
        """Whether to ask again, and after what pause."""
        tally, moves, moved = self._tally, len(self._moves), self._moved
        where = f"{request['scenario']} {request['view']}"
        tally.requests += 1
        try:
            status, body = await self._connection.ask(
                "/_api/picture", {"look": LOOK} | request | {"shown": request is self._shown}
            )
        except (OSError, EOFError) as error:
            tally.failures.append(f"{error!r}: {request}")
            return True, _OFFLINE_SECONDS
        now, answer = time.perf_counter(), _skimmed(body)
        tally.received += len(body)
        refused = status not in (200, 202)
        if refused and status != 422:  # With 422 the page says why a solver gave up.
            tally.failures.append(f"{status}: {request}")
        if refused or answer["figure"]:
            self._shown = request
            # A move that was overtaken waits until a later one is drawn.
            tally.waits += [(now - move, where) for move in self._moves[:moves]]
            del self._moves[:moves]
        if refused:
            return False, 0
        tally.busy += status == 202
        tally.computed += answer["computed"]
        self.done = answer["done"]
        if answer["finished"]:
            tally.finishes.append(now - moved)
        return not answer["finished"], _BUSY_SECONDS if status == 202 else 0


def _skimmed(body: bytes) -> dict[str, Any]:
    """A reply's progress, and whether it has a figure. Parsing that would slow the server down."""
    text = gzip.decompress(body) if body.startswith(b"\x1f\x8b") else body
    end = text.rfind(b'"finished":')  # The keys are sorted, and the figure lies between these.
    found = _PROGRESS.findall(text[:100] + b"," + text[end : end + 20])
    return {k.decode(): json.loads(v) for k, v in found} | {"figure": b'"figure":' in text[:100]}


def common_moves(seed: int) -> Iterator[Request]:
    """One of the common views, and a key slider at a new value."""
    luck = random.Random(seed)
    slug, view = COMMON_VIEWS[seed % len(COMMON_VIEWS)]
    while True:
        if request := move(scenario := catalog.find(slug), scenario.view(view), luck):
            yield request


def slider_moves(seed: int) -> Iterator[Request]:
    """A page at random, any of its views but sweeps and maps, and a key slider at a new value."""
    luck = random.Random(seed)
    while True:
        scenario = luck.choice(catalog.scenarios())
        views = [view for view in scenario.views if not view.long]
        if request := move(scenario, luck.choice(views), luck):
            yield request


def map_moves(seed: int) -> Iterator[Request]:
    """The maps of all pages in turn, each with a key slider at a new value."""
    luck = random.Random(seed)
    maps = [(s, v) for s in catalog.scenarios() for v in s.views if v.long and v.name == "map"]
    while True:
        if request := move(*maps[seed % len(maps)], luck):
            seed += 1
            yield request


def experiment_moves(seed: int) -> Iterator[Request]:
    """Where evolution ends, mapped over two parameters. Each cell is an invasibility plot."""
    luck, plot = random.Random(seed), {"plot.of": "end_rate", "plot.x": "d2", "plot.y": "h"}
    while True:
        values = plot | {"K1": luck.uniform(2000, 8000)}
        yield {"scenario": "enemy-free-sink", "view": "pip", "values": values}


def move(scenario: Scenario, view: View, luck: random.Random) -> Request | None:
    """None if the value breaks a rule between parameters, or the view has no key slider."""
    used = resolve(scenario.slug, view.name, None, {}).used
    sliders = [
        (parameter, parameter.slider)
        for parameter in map(scenario.parameter, view.key)
        if isinstance(parameter, Number) and parameter.slider and parameter.name in used
    ]
    if not sliders:
        return None
    parameter, (low, high) = luck.choice(sliders)
    share = luck.random()
    value = low * math.pow(high / low, share) if parameter.log else low + share * (high - low)
    values = {parameter.name: round(value) if parameter.integer else value}
    try:
        resolve(scenario.slug, view.name, None, values)
    except InputError:
        return None
    return {"scenario": scenario.slug, "view": view.name, "values": values}
