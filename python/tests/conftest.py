import os
import subprocess

import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def cli():
    """Runs the command line that scripts/test-python has built, and returns what it prints."""

    def run(*arguments):
        command = [os.environ["BIPERS"], *map(str, arguments)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout

    return run
