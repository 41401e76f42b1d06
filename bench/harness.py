"""What the benchmarks of whole commands share. It imports little: children inherit its memory."""

import argparse
import hashlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter

HERE = Path(__file__).resolve().parent
Word = str | int | Path


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    errors: str = ""


def run(*command: Word) -> Run:
    """Runs a command to its end, and measures its wall time and peak resident memory."""
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=output, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode != 0:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, output.read(), errors.read())


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def filtration(name: str) -> str:
    shape = name.partition("-")[0]
    if shape in {"image", "image8", "negative", "volume"}:
        return "cubical"
    return "rips" if shape == "rips" else "delaunay"


class Bench:
    """The options of a benchmark, its folder of inputs, and the bipers command."""

    def __init__(self, description: str | None, parts: Iterable[str]) -> None:
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("folder", type=Path, help="where inputs are made and kept")
        parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
        parser.add_argument("--bipers", default=HERE.parent / "target/release/bipers")
        parser.add_argument("--python", default=sys.executable, help="one that has multipers")
        parser.add_argument("--repeats", type=int, default=3)
        self.options = parser.parse_args()
        self.folder: Path = self.options.folder
        self.folder.mkdir(parents=True, exist_ok=True)
        self.result = self.folder / "result"

    def python(self, script: str, *arguments: Word) -> Run:
        return run(self.options.python, HERE / script, *arguments)

    def data(self, name: str) -> Path:
        path = self.folder / f"{name}.{'npy' if filtration(name) == 'cubical' else 'csv'}"
        if not path.exists():
            self.python("workloads.py", self.folder, name)
        return path

    def raw(self, name: str) -> list[Word]:
        """The arguments that build a workload from its data."""
        if filtration(name) == "cubical":
            return [self.data(name)]
        return [self.data(name), "--function", "last", "--filtration", filtration(name)]

    def bipers(self, *arguments: Word, repeats: int | None = None) -> Run:
        """The best time and the worst memory of a command that writes to `result`."""
        runs = []
        for _ in range(repeats or self.options.repeats):
            self.result.unlink(missing_ok=True)
            runs.append(run(self.options.bipers, *arguments, "-o", self.result))
        best = min(runs, key=lambda one: one.seconds)
        return replace(best, megabytes=max(one.megabytes for one in runs))

    def intervals(self) -> int:
        """The number of finite intervals in the last result."""
        with self.result.open() as lines:
            return sum("inf" not in line for line in lines) - 1

    def digest(self) -> str:
        with self.result.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
