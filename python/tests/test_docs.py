"""The code and the links in the manual, and the examples at a small size."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def run(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


PAGES = {
    page: page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
PROGRAMS = [
    pytest.param(code, id=page.stem + "-torch" * ("import torch" in code))
    for page, text in PAGES.items()
    if (code := "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)))
]


@pytest.mark.parametrize("code", PROGRAMS)
def test_the_code_on_a_page_runs(code, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    run("-c", code)


def test_every_link_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", PAGES[page], re.MULTILINE)
        return [re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in headings]

    links = [
        (page.name, (page.parent / file).resolve() if file else page, anchor)
        for page, text in PAGES.items()
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text)
    ]
    assert len(links) > 100
    assert not [
        f"{name}: {target.name}#{anchor}"
        for name, target, anchor in links
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]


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
