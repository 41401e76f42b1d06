"""Opening files. The library sees only bytes."""

import gzip
import os
import shutil
import uuid
from pathlib import Path
from typing import IO, Any, TypeAlias

from . import _limits
from ._errors import LimitError

PathLike: TypeAlias = str | os.PathLike[str]


def load(source: PathLike | IO[Any]) -> tuple[bytes, str]:
    """The bytes of a path or an open file, and what messages call it."""
    if not hasattr(source, "read"):
        with open(os.fspath(source), "rb") as file:
            return load(file)
    name = getattr(source, "name", None)
    name = name.encode(errors="replace").decode() if isinstance(name, str) else "the stream"
    (_, room), blocks = _limits.current(), []
    while block := source.read(1 << 24):
        blocks.append(block.encode() if isinstance(block, str) else block)
        room -= 2 * len(block)
        if room < 0:
            raise LimitError(
                f"{name}: the file is over half the memory budget; "
                "raise `bipers.limits(memory=...)`"
            )
    return b"".join(blocks), name


def save(content: bytes, path: PathLike) -> None:
    """Writes a file whole or not at all, packed if its name ends in `.gz`."""
    if Path(path).suffix.lower() == ".gz":
        content = gzip.compress(content, 6, mtime=0)
    if Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(content)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".bipers-{uuid.uuid4().hex}")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        error.filename = os.fspath(path)
        raise
    finally:
        draft.unlink(missing_ok=True)
