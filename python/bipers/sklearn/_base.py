"""What all transformers share: lists of samples, and jobs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from joblib import effective_n_jobs
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import gen_even_slices
from sklearn.utils.parallel import Parallel, delayed

from .. import _arguments as check
from .. import _frames, _learning, _limits
from .._diagram import Diagram
from .._errors import ArgumentError, InputError
from .._graph import is_networkx

T = TypeVar("T")


class Restoring:
    """An estimator that a failed fit does not change."""

    @contextmanager
    def _fitting(self) -> Iterator[None]:
        """Leaves the model as it was if the fit fails."""
        before = dict(vars(self))
        try:
            yield
        except BaseException:
            self.__dict__ = before
            raise


class Transformer(TransformerMixin, Restoring, BaseEstimator):  # type: ignore[misc]
    """A transformer of a list of samples, each of which is more than a row of numbers."""

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        return tags

    def fit_transform(self, X: Iterable[Any], y: Any = None) -> Any:
        """`fit` and then `transform`. `X` is read once, so it may be an iterator."""
        # A table stays whole, as scikit-learn takes the index of the result from it.
        X = X if isinstance(X, Sized) else samples(X)
        return self.fit(X, y).transform(X)


def samples(X: Any) -> list[Any]:
    """The samples of a list, an array, an iterator or one column of a data frame."""
    if isinstance(X, Diagram):
        return [X]
    if not (check.many(X) or _frames.columns(X)) or isinstance(X, Mapping):
        raise TypeError(f"`X` must be a list of samples, not a {type(X).__name__}")
    if is_networkx(X):
        raise TypeError("`X` is one graph, and must be a list of samples: give `[X]`")
    if (columns := _frames.columns(X)) is None:
        return _frames.cells(X)
    if len(columns) != 1:
        raise InputError(
            f"`X` is a table of {len(columns)} columns, and must be a list of samples or "
            "one column of them: if the table is one sample, give `[X]`"
        )
    return columns[0][1]


def witnesses(diagrams: list[Diagram]) -> list[Diagram]:
    """An empty diagram for each way that the axes run, to check later diagrams against."""
    kinds = {(it.field is None, *(axis.descending for axis in it.axes)): it for it in diagrams}
    return [_learning.emptied(diagram) for diagram in kinds.values()]


def check_jobs(jobs: Any) -> None:
    if jobs is not None and check.whole(jobs, "n_jobs", least=-(2**31)) == 0:
        raise ArgumentError("`n_jobs` must not be 0: give a number of jobs, or -1 for all cores")


def in_jobs(
    work: Callable[[list[Any]], T], items: list[Any], jobs: int | None, each: int
) -> list[T]:
    """The results of `work` on consecutive batches of `items`, `each` batches to a job."""
    workers = min(effective_n_jobs(jobs), len(items))
    if workers <= 1:
        return [work(items)]
    # By default each worker finds its own share, on its own machine.
    memory = _limits.chosen_memory()
    batches = gen_even_slices(len(items), min(workers * each, len(items)))
    return list(Parallel(jobs)(delayed(_alone)(work, items[it], memory) for it in batches))


def in_threads(work: Callable[[Any], T], items: list[Any]) -> list[T]:
    """The result of `work` on each item, with a thread to each: small items cannot use more."""
    threads, memory = _limits.current()
    if min(threads, len(items)) <= 1:
        return [work(item) for item in items]
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(lambda item: _alone(work, item, memory), items))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _alone(work: Callable[[Any], T], items: Any, memory: int | None) -> T:
    with _limits.limits(threads=1, memory=memory):
        return work(items)
