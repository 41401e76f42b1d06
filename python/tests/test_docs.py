"""The code in the manual, and the examples at a small size."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def run(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


PAGES = ["../README.md", "python.md", "summary.md", "data.md", "clusters.md", "figures.md"]
PAGES += ["images.md"]


@pytest.mark.parametrize("page", [*PAGES, pytest.param("learning.md", id="torch")])
def test_the_code_on_a_page_runs(page, tmp_path, monkeypatch):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    assert blocks
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    run("-c", "\n".join(blocks))


def test_the_orbit_example_beats_chance():
    table = run(ROOT / "examples/orbits.py", "--orbits", 5, "--splits", 1)
    accuracies = [float(figure) for figure in re.findall(r"([\d.]+)% ±", table)]
    assert len(accuracies) == 4
    assert sum(accuracies) / 4 > 35


def test_the_torch_example_raises_the_landscape(tmp_path):
    printed = run(ROOT / "examples/loop.py", tmp_path / "loop.png", "--steps", 20)
    before, after = map(float, re.findall(r"peaks at ([\d.]+)", printed))
    assert after > before
    assert (tmp_path / "loop.png").read_bytes().startswith(b"\x89PNG")
