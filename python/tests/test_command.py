"""The command that comes with the package is the one that Cargo builds."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

CIRCLE = str(Path(__file__).parents[2] / "examples/circle.csv")
COMMAND = sys.executable, "-m", "bipers"


@pytest.mark.parametrize(
    "arguments, status",
    [
        (["summary", CIRCLE], 0),
        (["diagram", "-", "--threads", "1"], 0),
        (["--version"], 0),
        (["diagram", "größe.csv"], 1),
        (["diagram", "--no-such-flag"], 2),
    ],
)
def test_it_says_the_same(arguments, status):
    own, cargos = (
        subprocess.run([*command, *arguments], input=b"0.5,1\n2,3\n", capture_output=True)
        for command in (COMMAND, [os.environ["BIPERS"]])
    )
    assert own.returncode == cargos.returncode == status
    assert (own.stdout, own.stderr) == (cargos.stdout, cargos.stderr)


@pytest.mark.skipif(os.name != "posix", reason="it needs signals and a named pipe")
def test_an_interrupt_ends_it(tmp_path):
    def heed_it():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    os.mkfifo(pipe := tmp_path / "pipe")
    # The pipe opens once the command reads it, and then keeps it waiting.
    with subprocess.Popen([*COMMAND, "diagram", pipe], preexec_fn=heed_it) as run, open(pipe, "w"):
        run.send_signal(signal.SIGINT)
        assert run.wait(60) == -signal.SIGINT
