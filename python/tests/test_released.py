"""What has been released. A line may be added to released.txt, and never removed."""

import ast
import inspect
import pkgutil
import re
from pathlib import Path

import pytest

import bipers
import bipers.plot
import bipers.sklearn

RELEASED = Path(__file__).with_name("released.txt").read_text(encoding="utf-8").splitlines()
# This default follows the look of figures.
FREE_DEFAULTS = {("bipers.plot.save", "show")}


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.partition("(")[0])
def test_a_released_name_takes_the_calls_that_it_took(line):
    path, _, arguments = line.partition("(")
    owner, _, name = path.rpartition(".")
    owner = pkgutil.resolve_name(owner)
    if not arguments:
        assert hasattr(owner, name) or name in owner.__annotations__
        return
    old = inspect.signature(eval(f"lambda {arguments[:-1]}: None")).parameters
    new = inspect.signature(getattr(owner, name)).parameters
    positional = [key for key, it in old.items() if it.kind != it.KEYWORD_ONLY]
    assert list(new)[: len(positional)] == positional
    for key, was in old.items():
        assert new[key].kind in (was.kind, was.POSITIONAL_OR_KEYWORD)
        if was.default is not was.empty and (path, key) not in FREE_DEFAULTS:
            assert new[key].default == was.default
    added = (it for key, it in new.items() if key not in old)
    assert all(it.default is not it.empty or it.kind == it.VAR_KEYWORD for it in added)


def test_all_advice_names_a_keyword_that_exists():
    things = [getattr(it, name) for it in (bipers, bipers.plot) for name in it.__all__]
    things += [getattr(bipers.sklearn, name) for name in bipers.sklearn.__all__]
    things += [member for it in things if inspect.isclass(it) for member in vars(it).values()]
    functions = filter(inspect.isfunction, (getattr(it, "__func__", it) for it in things))
    taken = {key for function in functions for key in inspect.signature(function).parameters}
    advised = {re.search(r"(\w+)(=.*)?`$", it)[1] for it in bipers._core.keywords()}
    assert len(advised) > 20
    assert advised <= taken


def test_no_module_imports_one_that_imports_it():
    from graphlib import TopologicalSorter

    imports = {}
    for file in Path(bipers.__file__).parent.glob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        own = [it for it in nodes if isinstance(it, ast.ImportFrom) and it.level]
        imports[file.stem] = {it.module or name.name for it in own for name in it.names}
    assert len(list(TopologicalSorter(imports).static_order())) > 10
