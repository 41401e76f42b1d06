"""The exceptions, and how the library's errors become them."""

import re
from importlib import import_module


class Error(Exception):
    """The base of every error that bipers raises itself.

    Attributes:
        file: The file at fault, if there is one.
        line: The line at fault, counted from 1, if there is one.
    """

    file: str | None = None
    line: int | None = None


class InputError(Error, ValueError):
    """The data is malformed, ambiguous or not a bifiltration."""


class ArgumentError(Error, ValueError):
    """An option has a value that cannot be used."""


class LimitError(Error, MemoryError):
    """The job is past a stated limit, or the memory budget of `bipers.limits`."""


def need(module: str, extra: str) -> None:
    """Imports an optional dependency, or says which extra of bipers brings it."""
    try:
        import_module(module)
    except ModuleNotFoundError as error:
        message = f"this needs `{module}`: install it, or bipers with its extra `[{extra}]`"
        raise ModuleNotFoundError(message, name=error.name) from error


_KINDS = {"argument": ArgumentError, "limit": LimitError}

# The flags that are not a keyword argument of the same name.
_FLAGS = {
    "--bins": "coarsen(bins=...)",
    "--diagonal": "diagonal=True",
    "--fill-faces": "fill_faces=True",
    "--filtration degree-rips": "bipers.degree_rips",
    "--filtration delaunay": "bipers.delaunay",
    "--filtration rips": "bipers.rips",
    "--memory": "bipers.limits(memory=...)",
    "--threads": "bipers.limits(threads=...)",
}


def _keyword(match: re.Match[str]) -> str:
    """The Python spelling of a command-line flag and its value."""
    if match[1] in _FLAGS:
        return f"`{_FLAGS[match[1]]}`"
    name, _, value = match[1][2:].partition(" ")
    if value and not re.fullmatch(r"[\d.]+|[A-Z]+", value):
        value = repr(value)
    return f"`{name.replace('-', '_')}{'=' if value else ''}{value}`"


def translate(kind: str, message: str, file: str | None, line: int | None) -> Error:
    """The exception for an error of the library. The extension module calls this."""
    place = ", ".join(filter(None, [file, f"line {line}" if line else None]))
    message = re.sub(r"`(--[a-z][^`]*)`", _keyword, message)
    error = _KINDS.get(kind, InputError)(f"{place}: {message}" if place else message)
    error.file, error.line = file, line
    return error
