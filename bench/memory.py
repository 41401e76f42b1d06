"""Peak memory against the budget, for each builder and for reading, at three sizes.

    python bench/memory.py FOLDER [--bipers PATH] [--budget MB]      # needs NumPy and bipers

A cell gives the peak of the command and the growth of Python, in MB. A star marks a refusal.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from harness import HERE, row, table

# The kind of input, its sizes, and the options.
JOBS: dict[str, tuple[str, list[int], dict[str, str]]] = {
    "reading a table": ("table", [100_000, 1_000_000, 3_000_000], {"function": "none"}),
    "scc2020": ("scc", [100_000, 500_000, 2_000_000], {}),
    "rips": ("points", [1_000, 2_500, 6_000], {"function": "dtm:10"}),
    "degree-rips": ("points", [300, 1_500, 4_000], {}),
    "delaunay": (
        "points",
        [10_000, 60_000, 500_000],
        {"function": "dtm:10", "filtration": "delaunay"},
    ),
    "core": ("points", [5_000, 40_000, 500_000], {"filtration": "core"}),
    "cubical": ("image", [200, 450, 1_200], {}),
    "graph": ("edges", [50_000, 300_000, 1_500_000], {}),
    "mesh": ("mesh", [100, 300, 800], {"filtration": "mesh", "columns": "z,x"}),
}

MAKE = """
import sys, numpy as np
kind, n, path = sys.argv[1], int(sys.argv[2]), sys.argv[3]
rng = np.random.default_rng(n)
with open(path, "wb") as file:
    def rows(array, form, header=""):
        file.write((header + (form + "\\n") * len(array) % tuple(array.ravel().tolist())).encode())
    if kind in ("points", "image"):
        np.save(file, rng.random((n, 2) if kind == "points" else (n, n, 2)))
    elif kind == "table":
        rows(rng.random((n, 3)), "%.5f,%.5f,%.5f")
    elif kind == "edges":
        a = rng.integers(0, n // 4, n)
        edges = np.c_[a, a + rng.integers(1, 30, n), rng.random((n, 2))]
        rows(edges, "%d,%d,%.6f,%.6f", "from,to,a,b\\n")
    elif kind == "scc":
        a, header = np.arange(n - 1), f"scc2020\\n2\\n{n - 1} {n} 0\\n"
        rows(np.c_[1 + rng.random((n - 1, 2)), a, a + 1], "%.6f %.6f ; %d %d", header)
        rows(rng.random((n, 2)), "%.6f %.6f ;")
    else:
        a = np.arange(n * n).reshape(n, n)[:-1, :-1].ravel()
        rows(rng.random((n * n, 3)), "%.6f %.6f %.6f", f"OFF\\n{n * n} {len(a)} 0\\n")
        rows(np.c_[a, a + 1, a + n + 1, a + n], "4 %d %d %d %d")
"""

PEAK = """
import resource, subprocess, sys
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
assert done.returncode >= 0 and "panicked" not in done.stderr, done.stderr
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10
print(peak, "*" * ("memory budget" in done.stderr), sep="")
"""

GROWTH = """
import ast, re, sys, bipers
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) >> 10
options, before, mark = ast.literal_eval(sys.argv[3]), peak(), ""
if "columns" in options:
    options["columns"] = options["columns"].split(",")
try:
    with bipers.limits(memory=int(sys.argv[2]) << 20), bipers._limits.one_job():
        bipers.diagram(bipers.read(sys.argv[1], **options))
except bipers.Error as error:
    mark = "*" * isinstance(error, bipers.LimitError)
print(peak() - before, mark, sep="")
"""


def python(code: str, *arguments: object) -> str:
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.check_output(command, text=True).strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--bipers", default=HERE.parent / "target/release/bipers")
    parser.add_argument("--budget", type=int, default=100)
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    table("Job", "Small", "Middle", "Large")
    for name, (kind, sizes, options) in JOBS.items():
        cells = []
        for size in sizes:
            path = given.folder / f"{kind}-{size}"
            if not path.exists():
                python(MAKE, kind, size, path)
            # To measure reading alone, the function is a column that is not there.
            flags = [word for key, it in options.items() for word in (f"--{key}", it)]
            job = "diagram", path, *flags, "--memory", f"{given.budget}M", "-o", "/dev/null"
            peaks = python(PEAK, given.bipers, *job), python(GROWTH, path, given.budget, options)
            cells.append(", ".join(peaks))
        row(name, *cells)


if __name__ == "__main__":
    main()
