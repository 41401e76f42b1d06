"""The exceptions and warnings, and how the library's errors become them."""

import inspect
import warnings
from importlib import import_module

_LIBRARIES = ("bipers", "joblib", "sklearn")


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


def translate(kind: str, message: str, file: str | None, line: int | None) -> Error:
    """The exception for an error of the library. The extension module calls this."""
    place = ", ".join(filter(None, [file, f"line {line}" if line else None]))
    error = _KINDS.get(kind, InputError)(f"{place}: {message}" if place else message)
    error.file, error.line = file, line
    return error


def warn(message: str) -> None:
    """Warns at the line that called bipers or scikit-learn, so that one cause is shown once."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
