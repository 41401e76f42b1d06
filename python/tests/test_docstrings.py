import doctest
import importlib

import pytest

import bipers


def test_the_examples_in_docstrings_hold():
    runner, finder = doctest.DocTestRunner(), doctest.DocTestFinder()
    for module in (bipers, importlib.import_module("bipers.sklearn")):
        for example in finder.find(module, globs={"bipers": bipers}):
            runner.run(example)
    assert runner.tries > 10
    assert runner.failures == 0


@pytest.mark.parametrize("name", bipers.__all__)
def test_every_public_name_is_documented(name):
    thing = getattr(bipers, name)
    members = [key for key, it in vars(thing).items() if callable(it) or isinstance(it, property)]
    assert thing.__doc__
    assert all(getattr(thing, key).__doc__ for key in members if not key.startswith("_"))
