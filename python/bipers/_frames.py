"""Data frames and their columns, which pandas, polars and pyarrow each hold in their own way."""

from typing import Any


def columns(table: Any) -> list[tuple[Any, list[Any]]] | None:
    """The name and the cells of each column, if this is a frame or an array of records."""
    if hasattr(table, "iloc") and hasattr(table, "columns"):
        return [(name, cells(column)) for name, column in table.items()]
    names = getattr(table, "column_names", None) or getattr(table, "columns", None)
    names = names or getattr(getattr(table, "dtype", None), "names", None)
    return None if names is None else [(name, cells(table[name])) for name in names]


def cells(column: Any) -> list[Any]:
    """The items of a column or a list, as Python's own objects where the column wraps them."""
    convert = getattr(column, "to_pylist", None) or getattr(column, "to_list", None)
    return list(convert() if convert else column)


def rows(table: Any) -> list[Any]:
    """The rows of a frame, or else the items. To iterate over a frame would give its columns."""
    named = columns(table)
    return cells(table) if named is None else list(zip(*(it for _, it in named), strict=True))


def index(value: Any) -> Any:
    """The index of pandas' frame or series, or None. Others have none, or a method of that name."""
    return value.index if hasattr(value, "iloc") else None
