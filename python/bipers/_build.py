"""Complexes of raw data: `x` is the function, and `y` is the scale."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from . import _arguments as check
from . import _core, _graph
from ._arguments import Floats
from ._complex import Complex, make, maker
from ._data import Data, in_step, pixels, space
from ._errors import ArgumentError

Descending: TypeAlias = bool | tuple[bool | None, bool | None] | None
Labels: TypeAlias = tuple[str | None, str | None] | None


def rips(
    points: ArrayLike | None = None,
    function: ArrayLike | str | None = None,
    *,
    distances: Any = None,
    metric: str = "euclidean",
    wrap: ArrayLike | None = None,
    max_scale: float | None = None,
    every_simplex: bool = False,
    descending: Descending = None,
    labels: Labels = None,
) -> Complex:
    """Function-Rips: a simplex enters at its largest vertex value and its longest edge.

    Args:
        points: One point a row, in any dimension.
        function: A value for each point, or a function to compute: "knn:10", "dtm:10",
            "gaussian:0.2", "ball:0.2" or "eccentricity:1".
        distances: Instead of points, a square matrix or SciPy's condensed one, in which inf is no
            edge; or a sparse one, in which an absent entry is none.
        metric: "euclidean", "manhattan", "chebyshev", "cosine", "correlation", "jaccard", or
            "haversine" for latitude and longitude in radians.
        wrap: The period at which coordinates wrap round, as angles do: one for all columns, or one
            each, with 0 for none.
        max_scale: Leaves out the edges that are longer.
        every_simplex: Whether to keep all simplices. By default only a small part is built, which
            has the same diagram but for the diagonal.
        descending: Whether high values of the function enter first, which stores them negated. By
            default only the two densities and eccentricity do.
        labels: The names of the two axes.
    """
    in_step(distances if points is None else points, function)
    recipe = settings(
        "rips", _required(function), max_scale, descending, labels, every_simplex=every_simplex
    )
    return of_data(space(points, distances, metric, wrap=wrap), recipe)


def degree_rips(
    points: ArrayLike | None = None,
    *,
    distances: Any = None,
    metric: str = "euclidean",
    wrap: ArrayLike | None = None,
    max_scale: float | None = None,
    vertex_degrees: Iterable[int] | None = None,
    every_simplex: bool = False,
    labels: Labels = None,
) -> Complex:
    """Degree-Rips: a point is present at `(-k, r)` when `k` others lie within `r` of it.

    `vertex_degrees` keeps only those values of `k`. The other arguments are those of `rips`.
    """
    recipe = settings(
        "degree-rips", None, max_scale, None, labels, vertex_degrees, None, every_simplex
    )
    return of_data(space(points, distances, metric, wrap=wrap), recipe)


def delaunay(
    points: ArrayLike,
    function: ArrayLike | str | None = None,
    *,
    max_scale: float | None = None,
    descending: Descending = None,
    labels: Labels = None,
) -> Complex:
    """Function-Delaunay, for points on a line, in the plane or in space.

    It has the homology of function-Čech, and its scale is a radius. The arguments are those of
    `rips`.
    """
    in_step(points, function)
    recipe = settings("delaunay", _required(function), max_scale, descending, labels)
    return of_data(space(points, None), recipe)


def core(
    points: ArrayLike,
    vertex_degrees: Iterable[int] | None = None,
    *,
    max_scale: float | None = None,
    labels: Labels = None,
) -> Complex:
    """The Delaunay core bifiltration, for points on a line, in the plane or in space.

    At `(-k, r)` it is the alpha complex of radius `r`, on the points that have `k` others within
    `r`. `vertex_degrees` lists the values of `k`, which by default are chosen from the number of
    points. The other arguments are those of `rips`.

    >>> bipers.core([[0], [1], [4]], [0, 1]).grades(0)[2].tolist()
    [[-1.0, 3.0], [0.0, 0.0]]
    """
    recipe = settings("core", None, max_scale, None, labels, vertex_degrees)
    return of_data(space(points, None), recipe)


def cubical(array: ArrayLike, *, descending: Descending = None, labels: Labels = None) -> Complex:
    """The cubical complex whose vertices are the pixels of a signal, an image or a volume.

    Args:
        array: Two values a pixel, in its last axis: shape (height, width, 2) for an image. A pixel
            that is masked never enters, nor does one with inf (-inf if it descends).
        descending: Whether high values enter first: for `x`, or a pair for both axes.
        labels: The names of the two axes.
    """
    return of_data(pixels(array, descending), settings("cubical", None, None, descending, labels))


def graph(
    edges: Any,
    vertex_values: Any = None,
    edge_values: Any = None,
    *,
    vertices: int | None = None,
    cliques: bool = False,
    every_simplex: bool = False,
    max_scale: float | None = None,
    descending: Descending = None,
    labels: Labels = None,
) -> Complex:
    """A graph, with or without its cliques.

    In results, a vertex that is not a number is its place in the networkx graph, or else in
    `vertex_values`, or else among the vertices as the edges bring them.

    Args:
        edges: A networkx graph; or pairs of vertices, which are numbers from 0 or any names, and
            may be followed by the edge's values.
        vertex_values: The `x` of each vertex, or a whole grade: an array of shape (n,) or (n, 2), a
            dictionary, networkx's degrees, or the name of an attribute of its nodes.
        edge_values: The `y` of each edge, or a whole grade, in the same forms. A networkx graph
            gives its weights by default.
        vertices: Their number, by default that of `vertex_values`, or else what the edges need.
        cliques: Whether cliques are filled in as simplices.
        every_simplex: Whether all of them are kept, as in `rips`.
        max_scale: Leaves out the edges whose `y` is greater.
        descending: Whether high values enter first: for `x`, or a pair for both axes.
        labels: The names of the two axes.

    >>> bipers.graph([("a", "b", 5)], {"a": 0, "b": 3}).grades(1).tolist()
    [[[3.0, 5.0]]]
    """
    recipe = settings("graph", None, max_scale, descending, labels, None, cliques, every_simplex)
    return of_data(("graph", _graph.arguments(edges, vertex_values, edge_values, vertices)), recipe)


def mesh(
    faces: Iterable[Iterable[int]],
    vertex_values: ArrayLike,
    *,
    descending: Descending = None,
    labels: Labels = None,
) -> Complex:
    """A mesh, in which an edge or a face enters with the last of its vertices on each axis.

    Args:
        faces: Triangles or other polygons: for each, its vertices in order, counted from 0.
        vertex_values: The `x` and the `y` of each vertex. Shape (n, 2).
        descending: Whether high values enter first: for `x`, or a pair for both axes.
        labels: The names of the two axes.

    >>> bipers.mesh([[0, 1, 2]], [[0, 0], [1, 2], [3, 1]]).sizes
    (3, 3, 1)
    """
    values = check.floats(vertex_values, "vertex_values", (None, 2)).ravel()
    recipe = settings("mesh", None, None, descending, labels)
    return of_data(("mesh", (check.ragged(faces, "faces"), values)), recipe)


def function_values(
    function: str,
    points: ArrayLike | None = None,
    *,
    distances: Any = None,
    metric: str = "euclidean",
    wrap: ArrayLike | None = None,
) -> Floats:
    """The value at each point of a function that `rips` and `delaunay` take by name, not negated.

    Values always ascend by default, so give those of a density back with `descending=True`.

    >>> bipers.function_values("knn:1", [[0], [1], [4]]).tolist()
    [1.0, 1.0, 3.0]
    """
    source = data(
        *space(points, distances, metric, wrap=wrap), settings(None, None, None, None, None)
    )
    return source.evaluate(check.instance(function, "function", str))


def label_pair(labels: Labels) -> list[str | None]:
    pair = (None, None) if labels is None else check.two(labels, "labels")
    return [None if label is None else check.instance(label, "labels", str) for label in pair]


def settings(
    filtration: str | None,
    function: ArrayLike | str | None,
    max_scale: float | None,
    descending: Descending,
    labels: Labels,
    vertex_degrees: Iterable[int] | None = None,
    cliques: bool | None = None,
    every_simplex: bool | None = None,
    sample: int | None = None,
) -> dict[str, Any]:
    """A recipe, as the extension module takes it."""
    pair = check.two(descending, "descending") if check.many(descending) else (descending, None)
    degrees = [] if vertex_degrees is None else vertex_degrees
    recipe: dict[str, Any] = {
        "filtration": filtration,
        "max_scale": None if max_scale is None else check.real(max_scale, "max_scale"),
        "descending": [None if each is None else check.flag(each, "descending") for each in pair],
        "labels": label_pair(labels),
        "vertex_degrees": [check.whole(each, "vertex_degrees") for each in degrees],
        "sample": None if sample is None else check.whole(sample, "sample"),
        "cliques": None if cliques is None else check.flag(cliques, "cliques"),
        "every_simplex": None
        if every_simplex is None
        else check.flag(every_simplex, "every_simplex"),
    }
    if function is None or isinstance(function, str):
        return recipe | {"function": function, "values": None}
    values = check.floats(function, "function", (None,), (None, 1)).ravel()
    return recipe | {"function": None, "values": values}


def _required(function: ArrayLike | str | None) -> ArrayLike | str:
    if function is None:
        raise ArgumentError(
            "give `function` a value for each point, or a density such as 'knn:10'; "
            "`bipers.degree_rips` needs none"
        )
    return function


def of_data(given: Data, recipe: dict[str, Any]) -> Complex:
    return make(data, *given, recipe)


@maker
def data(kind: str, arguments: tuple[Any, ...], recipe: dict[str, Any]) -> _core.Source:
    made: _core.Source = getattr(_core.Source, kind)(*arguments)
    return made.using(recipe)
