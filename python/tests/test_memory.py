"""The budget holds for the whole process."""

import os
import subprocess
import sys

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's accounts")

# A child's peak starts at its parent's, so the parent is a small process.
PARENT = """
import resource, subprocess, sys
done = subprocess.run(sys.argv[1:])
print(done.returncode, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)
"""


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    return done.stdout, done.stderr


@pytest.mark.parametrize(
    "shape, flags", [((900, 900, 2), ""), ((200_000, 3), "--function last --filtration delaunay")]
)
def test_the_peak_keeps_near_the_budget(rng, tmp_path, shape, flags):
    (tmp_path / "in").mkdir()
    for name in "a.npy", "b.npy":
        np.save(tmp_path / "in" / name, rng.random(shape))
    job = os.environ["BIPERS"], "diagram", tmp_path / "in", "-o", tmp_path / "out", *flags.split()
    printed, said = run(sys.executable, "-c", PARENT, *job, "--memory", "80M", "--threads", 2)
    status, peak = map(int, printed.split())
    assert status == 1 and "memory budget" in said
    # The command of a wheel starts with Python's own memory.
    idle = int(run(sys.executable, "-c", PARENT, job[0], "--version")[0].split()[-1])
    assert peak - idle <= 1.5 * 80
    assert not list((tmp_path / "out").glob(".bipers-*"))


LIMITED = """
import resource, bipers, numpy as np
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + (1 << 30),) * 2)
points = np.random.default_rng(0).random((20_000, 3))
with bipers.limits(threads=2):
    bipers.diagram(bipers.rips(points, points[:, 0]), 1)
"""


def test_a_limit_on_address_space_gives_advice(rng, tmp_path):
    np.save(tmp_path / "a.npy", rng.random((20_000, 3)))
    job = 'ulimit -v 1000000; exec "$0" diagram "$1" --function last --threads 2'
    assert "memory budget" in run("sh", "-c", job, os.environ["BIPERS"], tmp_path / "a.npy")[1]
    assert "LimitError" in run(sys.executable, "-c", LIMITED)[1]


AFTER_DASK = """
import bipers, distributed
before = bipers._limits.current()[0]
distributed.Client(n_workers=1, host="127.0.0.1", dashboard_address=None).close()
print(bipers._limits.current()[0] == before)
"""


def test_a_local_cluster_does_not_hold_its_parent_to_one_thread():
    clean = {name: it for name, it in os.environ.items() if not name.endswith("_NUM_THREADS")}
    assert subprocess.check_output([sys.executable, "-c", AFTER_DASK], env=clean).strip() == b"True"


MAPPED = """
import resource, sys, bipers, numpy as np
resource.setrlimit(resource.RLIMIT_DATA, (3 << 30,) * 2)
before = bipers._limits.current()[1]
mapped = np.memmap(sys.argv[1], "u1", "r")
print(bipers._limits.current()[1] / before)
"""


def test_a_file_that_is_mapped_for_reading_is_no_data(tmp_path):
    with open(tmp_path / "large", "wb") as file:
        file.truncate(4 << 30)
    assert float(run(sys.executable, "-c", MAPPED, tmp_path / "large")[0]) > 0.9


SHARED = """
import joblib
from bipers._limits import current
print(current()[1], *(it[1] for it in joblib.Parallel(2)([joblib.delayed(current)()] * 2)))
"""


def test_workers_share_what_slurm_grants():
    granted = os.environ | {"SLURM_MEM_PER_NODE": "2048"}
    printed = subprocess.check_output([sys.executable, "-c", SHARED], env=granted)
    alone, *workers = (int(it) / 2**30 for it in printed.split())
    assert 1.2 < alone <= 1.5
    assert all(0.5 < it <= 0.75 for it in workers)
