"""Threads, signals, forks, limits and bad arguments."""

import contextlib
import inspect
import io
import random
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from shapes import random_diagram, ring

import bipers

# Hours of work, unless it is stopped.
ENDLESS = """
import numpy as np, bipers
rng = np.random.default_rng(0)
a, b = (bipers.diagram(bipers.cubical(rng.random((150, 150, 2))), 0) for _ in range(2))
def endless():
    bipers.distance(a, b, directions=1_000_000)
"""


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_a_long_call_releases_the_gil_and_stops_on_ctrl_c():
    # The timer is a Python thread, so it can send the signal only if the GIL is free.
    script = """
import signal, threading, traceback
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(2, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()
try:
    endless()
except KeyboardInterrupt as stop:
    print(traceback.extract_tb(stop.__traceback__)[-1].name, bipers.distance(a, a))
"""
    assert python(ENDLESS + script) == "distance_matrix 0.0\n"


def test_the_interpreter_exits_while_a_daemon_thread_works():
    script = "import threading, time; threading.Thread(target=endless, daemon=True).start()"
    assert python(f"{ENDLESS}{script}; time.sleep(0.5)") == ""


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_forked_child_computes_after_its_parent_did():
    script = """
import multiprocessing, threading, warnings
warnings.simplefilter("ignore", DeprecationWarning)
def work(seed):
    return bipers.diagram(bipers.cubical(np.random.default_rng(seed).random((60, 60, 2))))
expected = [work(seed) for seed in range(4)]
threading.Thread(target=endless, daemon=True).start()
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(work, range(4)) == expected)
"""
    assert python(ENDLESS + script) == "True\n"


def test_numpy_is_the_only_dependency():
    heavy = "{'matplotlib', 'pandas', 'scipy', 'sklearn', 'torch'}"
    assert python(f"import sys, bipers; print(*{heavy} & set(sys.modules))") == "\n"


def test_threads_share_a_complex_and_their_number_changes_nothing(rng):
    complex_, found = bipers.delaunay(ring(rng, 400), "dtm:9"), {}

    def work(threads):
        with bipers.limits(threads=threads):
            found[threads] = bipers.diagram(complex_, 1)

    workers = [threading.Thread(target=work, args=[threads]) for threads in (1, 2, 5)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert found[1] == found[2] == found[5]


def test_a_job_over_the_budget_is_refused_with_advice_in_python(rng):
    complex_ = bipers.rips(ring(rng, 2000), np.zeros(2000))
    advice = r"`max_scale` or use `bipers.delaunay`.*`bipers.limits\(memory=...\)`"
    with bipers.limits(memory=1e6), pytest.raises(bipers.LimitError, match=advice):
        bipers.diagram(complex_)
    assert len(bipers.diagram(complex_, 0)) == 2000


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: bipers.rips([[0, 0]]), bipers.ArgumentError, "give `function`"),
        (lambda: bipers.rips([[0, np.nan]], [0]), bipers.InputError, "point 0"),
        (lambda: bipers.rips([[0], [1, 2]], [0, 0]), bipers.InputError, "not all of one length"),
        (lambda: bipers.rips([0, 1], [0, 0]), bipers.InputError, r"shape \(any, any\)"),
        (lambda: bipers.rips([[1j]], [0]), TypeError, "real numbers"),
        (lambda: bipers.rips([["1"]], [0]), TypeError, "real numbers"),
        (lambda: bipers.rips([[None]], [0]), TypeError, "real numbers"),
        (lambda: bipers.rips([[0]], [0, 1]), bipers.InputError, "2 values, but there are 1"),
        (lambda: bipers.rips([[0]], "nearest"), bipers.ArgumentError, "no function `nearest`"),
        (lambda: bipers.degree_rips(distances=[[0, 1], [2, 0]]), bipers.InputError, "symmetric"),
        (lambda: bipers.degree_rips(distances=[[0, 1, 1]]), bipers.InputError, "matrix"),
        (lambda: bipers.core(np.ma.masked_less([[0, 1]], 1)), bipers.InputError, "masked"),
        (lambda: bipers.graph([[0, 1.5]]), bipers.InputError, "whole numbers"),
        (lambda: bipers.simplicial([[-1]], [[0, 0]]), bipers.InputError, "not -1"),
        (lambda: bipers.Diagram([[1, 1]], [[0, 2]]), bipers.InputError, "not above its birth"),
        (lambda: bipers.diagram(np.zeros((3, 2))), TypeError, "must be a Complex"),
        (lambda: bipers.diagram(bipers.cubical([[0, 0]]), -1), bipers.ArgumentError, "`degree`"),
        (lambda: bipers.diagram(bipers.cubical([[0, 0]]), field=4), bipers.Error, "prime"),
        (lambda: bipers.Window((0, 0), (0, 1)), bipers.ArgumentError, "must rise"),
    ],
)
def test_bad_input_names_its_cause(call, kind, message):
    with pytest.raises(kind, match=message):
        call()


def test_a_matrix_given_as_points_draws_a_warning():
    with pytest.warns(UserWarning, match="`distances`"):
        bipers.degree_rips([[0, 3, 4], [3, 0, 5], [4, 5, 0]])


@pytest.mark.parametrize("extra", ["sklearn", "torch"])
def test_a_missing_extra_is_named(extra):
    code = f"import sys; sys.modules['{extra}'] = None; import bipers.{extra}"
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert f"its extra `[{extra}]`" in ended.stderr


ODD = [
    *(
        None,
        True,
        0,
        1,
        3,
        -1,
        2**31 - 1,
        2**64,
        10**400,
        0.5,
        1e-320,
        1e308,
        np.inf,
        -np.inf,
        np.nan,
    ),
    *(
        "",
        "x",
        "knn:1",
        "hooks",
        "\ud800",
        b"x",
        object(),
        {},
        [],
        [[]],
        [0],
        (1, 0),
        (2**31 - 1,) * 2,
    ),
    *(
        [[0, 0]],
        [[0, 1], [1, 0]],
        [[np.inf, -np.inf]],
        [[-np.inf] * 2],
        [[1e308, -1e308], [-1e308, 1e308]],
    ),
    *(
        np.zeros((0, 0)),
        np.zeros((3, 0)),
        np.zeros((2, 2, 2)),
        np.array([2**64 - 1]),
        np.full((4, 2), 1e-320),
    ),
]


def attempt(function, /, *arguments, **keywords):
    """A panic would be a RuntimeError, which is not suppressed."""
    with contextlib.suppress(bipers.Error, TypeError, UnicodeError):
        return function(*arguments, **keywords)


def exercise(result):
    if isinstance(result, bipers.Complex):
        attempt(result.grades, 1)
        result = attempt(bipers.diagram, result, 0)
    if isinstance(result, bipers.Diagram):
        for use in (repr, bipers.landscape, bipers.image, bipers.Diagram.rectangles):
            attempt(use, result)
        for metric in ("sliced-wasserstein", "wasserstein", "matching"):
            attempt(bipers.distance, result, bipers.Diagram([], []), metric=metric)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_no_argument_causes_a_panic(rng):
    points, d = ring(rng, 4), random_diagram(rng, 0, 4)
    complex_, window = bipers.rips(points, "knn:1"), bipers.Window.around(d)
    calls = [
        (bipers.rips, points, "knn:1"),
        (bipers.degree_rips, points),
        (bipers.delaunay, points, [0, 1, 2, 3]),
        (bipers.cubical, points),
        (bipers.graph, [[0, 1]], [0, 1], [2]),
        (bipers.simplicial, [[0]], [[0, 0]]),
        (bipers.chain_complex, [[[0, 0]], [[1, 1]]], [[[1]]]),
        (bipers.function_values, "gaussian", points),
        (bipers.diagram, complex_),
        (bipers.origins, complex_, d),
        (bipers.features, complex_, bipers.diagram(complex_), [1]),
        (bipers.presentation, complex_, 0),
        (d.longest,),
        (bipers.Diagram, [[0, 0]], [[1, 1]]),
        (bipers.Window, (0, 0), (1, 1)),
        (bipers.Window.around, d),
        (window.lines,),
        (bipers.landscape, d, window),
        (bipers.image, d, window),
        (bipers.distance_matrix, [d], [d], window),
        (bipers.kernel, [1], 1),
        (d.slice, 45, 0),
        (d.slice_path, [[0, 0], [1, 1]]),
        (d.rank, (0, 0), (1, 1)),
        (d.hilbert_function, [0], [0]),
        (d.coarsen, 2),
        (complex_.coarsen, 2),
        *((method, 1) for method in (complex_.build, complex_.vertices, complex_.boundary)),
    ]
    chance, tried = random.Random(1), 0
    with bipers.limits(memory=1e8):
        for function, *arguments in calls:
            names = list(inspect.signature(function).parameters)
            good = dict(zip(names, arguments, strict=False))
            changes = [{name: value} for name in names for value in ODD]
            changes += [chance.choice(changes) | chance.choice(changes) for _ in range(200)]
            for change in changes:
                exercise(attempt(function, **(good | change)))
            tried += len(changes)
        for name in set(inspect.signature(bipers.read).parameters) - {
            "path",
            "function_file",
            "y_image",
        }:
            for value in ODD:
                exercise(attempt(bipers.read, io.StringIO("0 0\n1 2\n4 1\n"), **{name: value}))
    assert tried > 8000
