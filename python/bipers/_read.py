"""Reading any input."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as check
from . import _core, _files
from ._build import Descending, Labels, settings
from ._complex import Complex, Notes, maker
from ._data import periods
from ._diagram import Diagram
from ._errors import ArgumentError, InputError
from ._files import PathLike


def read(
    path: PathLike | IO[Any],
    *,
    format: str | None = None,
    filtration: str | None = None,
    function: ArrayLike | str | None = None,
    max_scale: float | None = None,
    bins: int | Sequence[int] | None = None,
    descending: Descending = None,
    labels: Labels = None,
    columns: Iterable[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    function_file: PathLike | None = None,
    vertex_degrees: Iterable[int] | None = None,
    sample: int | None = None,
    cliques: bool | None = None,
    every_simplex: bool | None = None,
    channels: tuple[int, int] | None = None,
    y_image: PathLike | None = None,
    fill_faces: bool = False,
    degree_shift: int = 0,
    metric: str | None = None,
    wrap: ArrayLike | None = None,
    where: Mapping[str | int, Any] | None = None,
    drop_missing: bool = False,
    grey: bool = False,
    weights: str | int | None = None,
) -> Complex | Diagram:
    """Reads raw data or cells as a `Complex`, or a saved diagram as a `Diagram`.

    The format is found from the content, and `Complex.account` says how it was understood. The
    keywords are the command line's flags, and win over what the file says.

    Args:
        path: A path, or an open file.
        format: If the content does not tell, one of: {}.
        filtration: What to build from raw data, of: {}.
        function: A column ("last", "first", its name or its number from 1), a function such as
            "knn:10", or values.
        max_scale: Leaves out the cells whose scale is greater.
        bins: Rounds grades up, as `Complex.coarsen` does; 0 overrides a file's own bins.
        descending: Whether high values enter first: for `x`, or a pair for both axes.
        labels: The names of the two axes.
        columns: The columns of a table to take: names, numbers from 1, or ranges such as "2-4".
        header: Whether a table has a header.
        encoding: That of text which is neither Unicode nor Windows-1252.
        function_file: A file of function values.
        vertex_degrees: See `degree_rips`.
        sample: The most points to use, spread evenly through the data.
        cliques: See `graph`.
        every_simplex: See `rips`.
        channels: The channels of an image that give `x` and `y`, counted from 0.
        y_image: A grey image that gives `y`, if the input gives `x`.
        fill_faces: See `simplicial`.
        degree_shift: What to add to the degrees of an scc file.
        metric: See `rips`. Unlike the command line, "haversine" takes radians.
        wrap: See `rips`.
        where: For some columns, the value that a row must have, or a list of those that it may.
        drop_missing: Whether to leave out the rows that lack a value, and to mask such pixels.
        grey: Whether to take a grey or colour image by its brightness, as `y`, with the local mean
            of that as `x`.
        weights: The column that says how many times each row counts: its name or number from 1.

    Raises:
        InputError: The file is malformed or ambiguous. The error names it, and the line.
        OSError: It cannot be opened.
    """
    given = settings(None, None, None, descending, labels)
    if type(function) is int:
        function = str(function)
    if columns is not None and not check.many(columns):
        raise TypeError(f"`columns` must be a list, not {columns!r}")
    if not (where is None or isinstance(where, Mapping)):
        raise TypeError(f"`where` must be a dictionary of columns and values, not {where!r}")
    if not (weights is None or isinstance(weights, str)):
        weights = str(check.whole(weights, "weights", least=1))
    reading = {
        "format": format,
        "encoding": encoding,
        "header": None if header is None else check.flag(header, "header"),
        "columns": [] if columns is None else [str(column) for column in columns],
        "function": function if isinstance(function, str) else None,
        "channels": None if channels is None else check.counts(channels, "channels"),
        "descending": given["descending"],
        "labels": given["labels"],
        "fill_faces": check.flag(fill_faces, "fill_faces"),
        "degree_shift": check.whole(degree_shift, "degree_shift", least=-(2**31)),
        "bins": None if bins is None else check.counts(bins, "bins"),
        "metric": metric,
        "wrap": periods(wrap),
        "drop_missing": check.flag(drop_missing, "drop_missing"),
        "grey": check.flag(grey, "grey"),
        "weights": weights,
        "mesh": filtration == "mesh",
        "wanted": [
            (str(column), str(value))
            for column, values in ({} if where is None else where).items()
            for value in (values if check.many(values) else [values])
        ],
    }
    values = None if isinstance(function, str) else function
    if function is not None and function_file is not None:
        raise ArgumentError("give either `function` or `function_file`")
    recipe = settings(
        filtration, values, max_scale, None, None, vertex_degrees, cliques, every_simplex, sample
    )
    if values is not None:
        recipe |= {"descending": given["descending"], "labels": given["labels"]}
    beside = {"function_file": function_file, "y_image": y_image}
    paths = {key: os.fspath(path) for key, path in beside.items() if path is not None}
    others = {key: _files.load(path)[0] for key, path in paths.items()}
    arguments = *_files.load(path), others, reading | paths, recipe
    source = file(*arguments)
    if (saved := source.saved()) is not None:
        return Diagram._of(saved)
    return Complex._of((file.__name__, arguments), source, Notes(*source.notes()))


def picture(image: ArrayLike) -> Complex | Diagram:
    """An array of pixels, taken just as the command line takes a file of them."""
    stream = io.BytesIO()
    values = check.floats(np.ma.getdata(image) if np.ma.isMaskedArray(image) else image, "image")
    if values.ndim > 2 and 1 < len(values) <= 4 < values.shape[-1]:
        raise InputError(f"`image` has the shape {values.shape}, but colours must come last")
    values[np.ma.getmask(image)] = np.nan
    np.save(stream, values)
    stream.seek(0)
    stream.name = "`image`"
    return read(stream, format="image", grey=True, drop_missing=True)


@maker
def file(
    content: bytes,
    name: str,
    others: dict[str, bytes],
    reading: dict[str, Any],
    recipe: dict[str, Any],
) -> _core.Source:
    """Reads from memory, so that a pickle opens on a machine that has none of its files."""
    reading = {"function_file": None, "y_image": None} | {key: key for key in others} | reading
    files = [(name, content), *((reading[key], other) for key, other in others.items())]
    return _core.Source.read(files, reading).using(recipe)


read.__doc__ = read.__doc__ and read.__doc__.format(*map(", ".join, _core.choices()))
