"""Graphs as people hold them: arrays, lists of named edges, dictionaries and networkx's objects."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from . import _arguments as check
from . import _frames
from ._arguments import Floats, Ints
from ._data import in_step
from ._errors import ArgumentError, InputError, warn

# What a header calls the two ends of an edge, as in a file.
_SOURCES = "source", "from", "src", "node1", "fromnodeid"
_TARGETS = "target", "to", "dst", "node2", "tonodeid"


def is_networkx(value: Any) -> bool:
    return hasattr(value, "nodes") and hasattr(value, "edges") and not hasattr(value, "columns")


def arguments(
    edges: Any, vertex_values: Any, edge_values: Any, vertices: int | None
) -> tuple[Any, ...]:
    """Those of `_core.Source.graph`."""
    known: list[Hashable] | None = None
    if is_networkx(edges):
        graph, known = edges, list(edges.nodes)
        edges = list(graph.edges(data=True))
        if isinstance(vertex_values, str):
            vertex_values = {
                name: it[vertex_values]
                for name, it in graph.nodes(data=True)
                if vertex_values in it
            }
    if (index := _frames.index(edge_values)) is not None and not any(
        isinstance(it, tuple) for it in index
    ):
        # Such an index tells rows apart, and does not name edges.
        in_step(edges, edge_values, "edge_values")
        edge_values = edge_values.to_numpy()
    ends, edge_values = _split(_rows(edges), edge_values, are_names=known is not None)
    valued = _mapping(vertex_values)
    if known is None and valued is None and isinstance(ends, np.ndarray):
        pairs, names, size = ends, None, int(ends.max(initial=-1)) + 1
        _doubt_pairs(vertex_values)
    else:
        ends = ends.tolist() if isinstance(ends, np.ndarray) else ends
        order = list(
            dict.fromkeys([*(known or ()), *(valued or ()), *(it for edge in ends for it in edge)])
        )
        is_numbered = all(isinstance(it, int | np.integer) and 0 <= it < 2**63 for it in order)
        if valued is not None:
            vertex_values = [_value(valued, name, "vertex", "vertex_values") for name in order]
        elif vertex_values is not None and (
            known is None or (is_numbered and order != sorted(order))
        ):
            raise ArgumentError(
                "the order of the vertices is in doubt: give `vertex_values` as a dictionary"
            )
        places = {name: place for place, name in enumerate(order)}
        pairs = np.array([[places[a], places[b]] for a, b in ends], np.int64).reshape(-1, 2)
        names, size = check.integers(order, "edges") if is_numbered else None, len(order)
    if (weighed := _mapping(edge_values)) is not None:
        both = {(edge[1], edge[0]): it for edge, it in weighed.items()} | dict(weighed)
        edge_values = [_value(both, tuple(edge), "edge", "edge_values") for edge in ends]
    columns = _column(vertex_values, "vertex_values"), _column(edge_values, "edge_values")
    size = size if vertex_values is None or names is not None else len(vertex_values)
    return (
        size if vertices is None else check.whole(vertices, "vertices"),
        pairs.ravel(),
        *columns,
        names,
    )


def _rows(edges: Any) -> Any:
    """The edges of a frame or of a multigraph's view, as rows that open with their two ends."""
    kind = type(edges)
    if kind.__module__.startswith("networkx") and "MultiEdge" in kind.__name__ and edges.keys:
        # The third item is the key that tells parallel edges apart.
        return [(a, b, *rest) for a, b, _, *rest in edges]
    if (columns := _frames.columns(edges)) is None:
        return edges
    names = [str(name).lower() for name, _ in columns]
    ends = [
        next((names.index(it) for it in end if it in names), -1) for end in (_SOURCES, _TARGETS)
    ]
    ends = [0, 1][: len(names)] if -1 in ends else ends
    rest = [at for at in range(len(names)) if at not in ends]
    rest = rest[::-1] if [names[at] for at in rest] == ["y", "x"] else rest
    return list(zip(*(columns[at][1] for at in ends + rest), strict=True))


def _split(
    edges: Any, edge_values: Any, are_names: bool
) -> tuple[Ints | list[tuple[Any, Any]], Any]:
    """The ends, as an array if they are numbers, and the values, which may come after them."""
    if not check.many(edges):
        raise TypeError(f"`edges` must be pairs of vertices or a networkx graph, not {edges!r:.60}")
    if isinstance(edges, Mapping) and not callable(edges) and edge_values is None:
        edges, edge_values = list(edges), list(edges.values())
    edges = edges if hasattr(edges, "__array__") else list(edges)
    if (
        hasattr(edges, "__array__")
        and np.asarray(edges).dtype.kind in "biuf"
        and np.shape(edges)[1:] not in [(3,), (4,)]
    ):
        return check.integers(edges, "edges", (None, 2)), edge_values
    rows = [tuple(row) if check.many(row) else () for row in edges]
    if len({len(row) for row in rows}) > 1 or not all(2 <= len(row) <= 4 for row in rows):
        raise InputError(
            "each row of `edges` must be two vertices, with as many values as the others"
        )
    rest = [row[2:] for row in rows]
    if rows and rest[0] and isinstance(rest[0][0], Mapping):
        is_weighted = edge_values is None and any("weight" in it[0] for it in rest)
        if isinstance(key := "weight" if is_weighted else edge_values, str):
            edge_values = [_value(row[2], key, f"edge {row[:2]} has no", "") for row in rows]
    elif rows and rest[0]:
        if edge_values is not None:
            raise ArgumentError(
                "give the edges their values in `edges` or in `edge_values`, not both"
            )
        edge_values = rest
    ends = [(row[0], row[1]) for row in rows]
    are_numbers = not are_names and all(
        isinstance(it, int | float | np.number) for edge in ends for it in edge
    )
    return check.integers(ends, "edges", (None, 2)) if are_numbers else ends, edge_values


def _mapping(values: Any) -> Mapping[Any, Any] | None:
    """Values that go by name: a dictionary, networkx's degrees, or a series with its own index."""
    if _frames.index(values) is not None:
        is_plain = list(values.index) == list(range(len(values)))
        return None if is_plain else dict(zip(values.index, values.to_numpy(), strict=True))
    is_view = type(values).__module__.startswith("networkx")
    return dict(values) if is_view or isinstance(values, Mapping) else None


def _value(values: Mapping[Any, Any], key: Any, kind: str, name: str) -> Any:
    if key not in values:
        raise InputError(f"the {kind} {key!r}" + (f" has no value in `{name}`" if name else ""))
    return values[key]


def _doubt_pairs(values: Any) -> None:
    is_pairs = isinstance(values, list) and all(type(it) is tuple and len(it) == 2 for it in values)
    if (
        is_pairs
        and len(values) > 2
        and {it[0] for it in values if type(it[0]) is int} == set(range(len(values)))
    ):
        advice = "if they are vertices with their values, give `dict(vertex_values)`"
        warn(f"the pairs in `vertex_values` are taken as grades: {advice}")


def _column(given: Any, name: str) -> tuple[int, Floats] | None:
    if given is None:
        return None
    values = check.floats(given, name, (None,), (None, 1), (None, 2))
    return math.prod(values.shape[1:]), values.ravel()
