"""Spreading array work over the cores. numpy lets go of the interpreter's lock, so threads will do."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

T = TypeVar("T")
R = TypeVar("R")

# Beyond this the threads mostly wait for each other's Python.
_MOST_THREADS = 4
_HEAP_BYTES = 31 * 2**20


def usual_threads() -> int:
    """A batch, which already has a process on each core, sets OMP_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(min(cores, _MOST_THREADS, int(limit) if limit.isdecimal() else cores), 1)


def keep_heap() -> None:
    """Freeing one large block teaches glibc to keep freed memory, which otherwise is faulted in again for every chunk."""
    np.empty(_HEAP_BYTES, dtype=np.uint8)


def in_order(work: Callable[[T], R], items: Sequence[T], threads: int) -> Iterator[R]:
    if threads == 1 or len(items) < 2:
        yield from map(work, items)
    else:
        # On Ctrl+C, `map` cancels the work that is still queued.
        with ThreadPoolExecutor(threads) as pool:
            yield from pool.map(work, items)
