"""How many threads, and how much memory, a call may take."""

import os
import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path

from . import _core
from ._arguments import real, whole
from ._errors import ArgumentError

_MOST_THREADS = 1024
_threads: ContextVar[int | None] = ContextVar("threads", default=None)
_memory: ContextVar[int | None] = ContextVar("memory", default=None)
_baseline: ContextVar[int | None] = ContextVar("baseline", default=None)


@contextmanager
def limits(*, threads: int | None = None, memory: float | None = None) -> Iterator[None]:
    """Limits the calls that this thread makes inside a `with` block.

    Args:
        threads: How many threads a call runs on; results do not depend on it. The default is
            `RAYON_NUM_THREADS`, else `OMP_NUM_THREADS`, else the number of cores.
        memory: The bytes by which one call may make the process grow before it raises
            `LimitError`. The default follows the machine, its control groups, Slurm and `ulimit`,
            and is shared out among joblib's worker processes.

    >>> with bipers.limits(threads=1, memory=2e9):
    ...     d = bipers.diagram(bipers.cubical([[[0, 0]]]))
    """
    if threads is not None:
        threads = whole(threads, "threads", least=1, most=_MOST_THREADS)
    if memory is not None and not real(memory, "memory") > 0:
        raise ArgumentError(f"`memory` must be a positive number of bytes, not {memory}")
    threads_token = _threads.set(threads or _threads.get())
    memory_token = _memory.set(_memory.get() if memory is None else max(1, int(min(memory, 2**63))))
    try:
        yield
    finally:
        _threads.reset(threads_token)
        _memory.reset(memory_token)


@contextmanager
def one_job() -> Iterator[None]:
    """Makes several calls of the extension module share one memory budget."""
    token = _baseline.set(baseline())
    try:
        yield
    finally:
        _baseline.reset(token)


def baseline() -> int:
    """What the process held when this job began. The extension module calls this."""
    return _baseline.get() or _core.resident()


def _is_left_by_dask(name: str) -> bool:
    """Whether a local cluster set this variable for its workers, and this is their parent."""
    if name != "OMP_NUM_THREADS" or os.environ[name] != "1" or "distributed" not in sys.modules:
        return False
    if (
        "MALLOC_TRIM_THRESHOLD_" not in os.environ
        or sys.modules["multiprocessing"].parent_process()
    ):
        return False
    at_start = Path("/proc/self/environ")
    return not (at_start.exists() and b"OMP_NUM_THREADS=" in at_start.read_bytes())


def _default_threads() -> int:
    # joblib and Dask tell their worker processes their share of the cores by OMP_NUM_THREADS.
    for name in ("RAYON_NUM_THREADS", "OMP_NUM_THREADS"):
        value = os.environ.get(name, "")
        if value.isdecimal() and int(value) > 0 and not _is_left_by_dask(name):
            return min(int(value), _MOST_THREADS)
    return _core.cores()


def _workers() -> int:
    """How many workers this process is one of, in joblib's pool or that of `multiprocessing`."""
    module = sys.modules.get("multiprocessing")
    if not (module and re.match(r"LokyProcess|\w*PoolWorker", module.current_process().name)):
        return 1
    return _siblings(os.getpid(), int(time.monotonic()))


@lru_cache(1)
def _siblings(process: int, second: int) -> int:
    """Counts the processes with this one's parent and command, anew each `second`."""

    def kind(folder: Path) -> tuple[bytes, bytes] | None:
        with suppress(OSError, IndexError):
            parent = (folder / "stat").read_bytes().rpartition(b")")[2].split()[1]
            return parent, re.sub(rb"\d", b"", (folder / "cmdline").read_bytes())
        return None

    own = kind(Path(f"/proc/{process}"))
    return max(1, sum(kind(it) == own for it in Path("/proc").glob("[0-9]*"))) if own else 1


def chosen_memory() -> int | None:
    """The budget that `limits` has set, if any."""
    return _memory.get()


def current() -> tuple[int, int]:
    """The threads and the bytes that a call may take now. The extension module calls this."""
    return _threads.get() or _default_threads(), _memory.get() or _core.default_budget(_workers())
