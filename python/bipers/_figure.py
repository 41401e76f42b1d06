"""What a figure is to show, as the extension module takes it."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from . import _arguments as check
from . import _core
from ._errors import ArgumentError, InputError

_Pair: TypeAlias = Sequence[float] | None


def _corners(window: Any) -> list[float] | None:
    """The corners of a `Window`, or of four numbers, if there is one."""
    if window is None:
        return None
    given = (*window.low, *window.high) if hasattr(window, "low") else window
    return [float(it) for it in check.floats(given, "window", (4,), fault=ArgumentError)]


def _settings(
    show: str | Iterable[str] = (),
    line: _Pair = None,
    min_length: float = 0,
    max_intervals: int | None = None,
    x_range: _Pair = None,
    y_range: _Pair = None,
    window: Any = None,
) -> dict[str, Any]:
    layers = show.split(",") if isinstance(show, str) else show
    pairs = {"line": line, "x_range": x_range, "y_range": y_range}
    most = None if max_intervals is None else check.whole(max_intervals, "max_intervals")
    return {
        **{name: None if it is None else check.point(it, name) for name, it in pairs.items()},
        "show": [check.instance(layer, "show", str) for layer in layers],
        "min_length": check.real(min_length, "min_length"),
        "max_intervals": most,
        "degrees": [],
        "size": None,
        "title": "",
        "window": _corners(window),
        "data": True,
    }


def _picture(d: _core.Diagram) -> str:
    """What a notebook shows of a diagram, as SVG."""
    settings = _settings() | {"degrees": d.degrees()[:4], "size": (320, 270)}
    try:
        return _core.draw(d, "svg", settings).decode()
    except InputError:
        # Part of a diagram has no regions.
        return _core.draw(d, "svg", settings | {"show": ["intervals"]}).decode()
