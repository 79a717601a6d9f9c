"""Hands many independent jobs to an Executor, so that one which fails takes no other with it."""

import collections
import functools
import math
import queue
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

from sinkevo._errors import reason
from sinkevo.engine.cores import cores

Answer = TypeVar("Answer")
Jobs = list[tuple[int, Any]]

_TRIAL_SECONDS = 0.3  # Of jobs done in this process, to learn how long one takes.
_WORTH_WORKERS_SECONDS = 3.0  # Less work is done before they would have started.
_BATCH_SECONDS = 0.1
_IDLE_SECONDS = 60  # Workers wait this long for another sweep.
_BATCHES, _LARGEST_BATCH = 500, 20  # For a given executor, whose speed is not known.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def answers(
    job: Callable[[Any], Answer], arguments: Mapping[int, Any], executor: Executor | None
) -> Iterator[tuple[int, Answer | str]]:
    """`job(argument)`, or why it failed, under each argument's number and as soon as it is known.

    Without an executor they use this machine's cores, if they are long enough to gain by it.
    """
    jobs = list(arguments.items())
    if executor is not None:
        size = min(len(jobs) // _BATCHES + 1, _LARGEST_BATCH)
        yield from _spread(job, jobs, lambda: executor, size, math.inf)
        return
    # The first jobs also compile the kernels, which each worker would otherwise do for itself.
    start, count = time.perf_counter(), cores()
    for done, one in enumerate(jobs, start=1):
        yield from _attempt(job, [one])
        spent, left = time.perf_counter() - start, len(jobs) - done
        each = spent / done
        if min(count, left) > 1 and spent > _TRIAL_SECONDS and each * left > _WORTH_WORKERS_SECONDS:
            size = math.ceil(_BATCH_SECONDS / each)
            ahead = (2 + (size > 1)) * (count - 1)  # Enough that no worker waits for this process.
            try:
                yield from _spread(job, jobs[done:], _pool, size, ahead, helping=True)
            except BaseException:
                _pool().shutdown(wait=False, kill_workers=True)
                raise
            return


def _pool() -> Any:
    """A process for each other core, since most views hold the GIL. It is replaced if one dies.

    Unlike the standard library's, loky's workers do not run the caller's script again.
    """
    from loky import get_reusable_executor

    return get_reusable_executor(cores() - 1, timeout=_IDLE_SECONDS, env=_ONE_THREAD)


def _attempt(job: Callable[[Any], Answer], jobs: Jobs) -> list[tuple[int, Answer | str]]:
    found: list[tuple[int, Answer | str]] = []
    for number, argument in jobs:
        try:
            found.append((number, job(argument)))
        except Exception as error:
            found.append((number, reason(error)))
    return found


def _spread(
    job: Callable[[Any], Answer],
    jobs: Jobs,
    executor: Callable[[], Executor],
    size: int,
    at_once: float,
    *,
    helping: bool = False,
) -> Iterator[tuple[int, Answer | str]]:
    """In batches. Those lost with a worker are then tried one by one, to find which job kills."""
    finished = functools.partial(_finished, job, executor)
    lost: list[Jobs] = []
    batches = [jobs[start : start + size] for start in range(0, len(jobs), size)]
    for batch, found in finished(batches, at_once, helping):
        if isinstance(found, str):
            lost += [[one] for one in batch]
        else:
            yield from found
    for [(number, _)], found in finished(lost, 1, False):
        yield from [(number, found)] if isinstance(found, str) else found


def _finished(
    job: Callable[[Any], Any],
    executor: Callable[[], Executor],
    batches: list[Jobs],
    at_once: float,
    helping: bool,
) -> Iterator[tuple[Jobs, Jobs | str]]:
    """Each batch with its answers, or with why the executor gave none.

    If `helping`, this process does batches too instead of waiting: workers take seconds to start.
    """
    waiting = collections.deque(batches)
    sent: dict[Future[Any], Jobs] = {}
    ended: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
    try:
        while waiting or sent:
            while waiting and len(sent) < at_once and ended.empty():
                batch = waiting.popleft()
                try:
                    future = executor().submit(_attempt, job, batch)
                except Exception as error:
                    future = Future()
                    future.set_exception(error)
                sent[future] = batch
                future.add_done_callback(ended.put)
            if helping and waiting and ended.empty():
                batch = waiting.popleft()
                yield batch, _attempt(job, batch)
                continue
            batch = sent.pop(future := ended.get())
            found: Jobs | str
            try:
                found = future.result()
            except Exception as error:
                found = f"Its worker was lost. {reason(error)}"
            yield batch, found
    finally:
        for future in sent:
            future.cancel()
