"""scikit-learn's conventions."""

import inspect
import pickle
import re
from pathlib import Path

import numpy as np
import pandas
import pytest
import sklearn
from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks
from sklearn.utils.validation import check_is_fitted, validate_data

import bipers
from bipers.sklearn import (
    DiagramDistance,
    DiagramTransformer,
    ImageVectorizer,
    LandscapeVectorizer,
    PersistenceVectorizer,
    SlicedWassersteinKernel,
)

CLOUDS = list(np.random.default_rng(0).random((3, 12, 2)))
TRANSFORMER = DiagramTransformer("rips", "knn:2")
DIAGRAMS = TRANSFORMER.transform(CLOUDS)
MODELS = [
    PersistenceVectorizer(slices=2, resolution=2),
    LandscapeVectorizer(levels=1, resolution=3),
    ImageVectorizer(resolution=3),
    DiagramDistance(directions=2),
    SlicedWassersteinKernel(directions=2),
]


def name(model):
    return type(model).__name__


@pytest.mark.parametrize("model", [TRANSFORMER, *MODELS], ids=name)
@pytest.mark.parametrize(
    "check",
    [
        "do_not_raise_errors_in_init_or_set_params",
        "estimator_cloneable",
        "estimator_repr",
        "estimator_tags_renamed",
        "get_params_invariance",
        "mixin_order",
        "no_attributes_set_in_init",
        "parameters_default_constructible",
        "set_params",
        "valid_tag_types",
    ],
)
def test_the_checks_that_need_no_data(model, check):
    getattr(estimator_checks, f"check_{check}")(name(model), model)


def of_rows(kind):
    """A subclass that takes each row of a table for a diagram, as the checks give tables."""

    def diagrams(self, X, reset):
        rows = validate_data(self, X, reset=reset, dtype=float)
        return [bipers.Diagram(np.c_[row, -row], np.c_[row + 1, 2 - row]) for row in rows]

    class Rows(kind):
        def __sklearn_tags__(self):
            tags = super().__sklearn_tags__()
            tags.input_tags.two_d_array = True
            return tags

        def fit(self, X, y=None):
            return super().fit(diagrams(self, X, True), y)

        def transform(self, X):
            check_is_fitted(self)
            return super().transform(diagrams(self, X, False))

        def fit_transform(self, X, y=None):
            return self.fit(X, y).transform(X)

    # Pickles find a class by its name.
    Rows.__name__ = Rows.__qualname__ = f"Rows{kind.__name__}"
    globals()[Rows.__name__] = Rows
    return Rows


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_the_checks_that_need_data(model):
    estimator_checks.check_estimator(of_rows(type(model))(**model.get_params()), on_skip=None)


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_a_pipeline_gives_a_table_with_named_columns(model):
    pipeline = make_pipeline(TRANSFORMER, clone(model))
    rows = pipeline.fit_transform(CLOUDS)
    table = clone(pipeline).set_output(transform="pandas").fit_transform(CLOUDS)
    assert np.array_equal(table.to_numpy(), rows)
    assert list(table.columns) == list(pipeline.get_feature_names_out())
    with sklearn.config_context(transform_output="pandas"):
        assert pipeline.fit_transform(CLOUDS).equals(table)
        assert TRANSFORMER.fit_transform(CLOUDS) == DIAGRAMS


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_samples_may_come_from_an_iterator_or_a_column(model):
    rows = clone(model).fit_transform(DIAGRAMS)
    assert np.array_equal(clone(model).fit_transform(iter(DIAGRAMS)), rows)
    pipeline = make_pipeline(TRANSFORMER, clone(model))
    assert np.array_equal(pipeline.fit_transform(iter(CLOUDS)), rows)
    table = pandas.DataFrame({"cloud": CLOUDS, "age": [1, 2, 3]})
    for column in ("cloud", ["cloud"]):
        found = make_column_transformer((pipeline, column)).fit_transform(table)
        assert np.array_equal(found, rows)
    with pytest.raises(bipers.InputError, match="table of 2 columns"):
        pipeline.fit(table)


def test_every_parameter_is_checked_in_fit():
    for model in (TRANSFORMER, *MODELS):
        for key in model.get_params():
            for value in ("nope", -1.5, object()):
                with pytest.raises((ValueError, TypeError)):
                    clone(model).set_params(**{key: value}).fit(DIAGRAMS)
                    pytest.fail(f"{name(model)} takes {key}={value!r}")


@pytest.mark.parametrize(
    ("model", "shape"),
    [
        (DiagramTransformer("degree-rips"), (3000, 2)),
        (DiagramTransformer("rips", "knn:1"), (3000, 2)),
        (DiagramTransformer("core"), (30000, 2)),
        (DiagramTransformer("core"), (9, 5)),
        (PersistenceVectorizer(), (3000, 5)),
        (PersistenceVectorizer(), (30000, 2)),
        (DiagramTransformer("rips"), (9, 2)),
        (DiagramTransformer("delaunay", "knn:1"), (9, 5)),
    ],
)
def test_advice_names_only_parameters(rng, model, shape):
    with bipers.limits(memory=1e6), pytest.raises(bipers.Error) as error:
        model.fit_transform([rng.random(shape)])
    advised = set(re.findall(r"`([\w.]+)[^`]*`", str(error.value))) - {"bipers.limits"}
    assert advised
    assert advised <= set(inspect.signature(type(model)).parameters)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_released_pickles_still_work():
    saved = Path(__file__).with_name("estimators-1.pickle").read_bytes()
    clouds, transformer, fitted = pickle.loads(saved)
    assert clone(transformer).get_params() == DiagramTransformer("rips", "knn:1").get_params()
    for model, rows in fitted:
        diagrams = transformer.fit_transform(clouds)
        np.testing.assert_allclose(model.transform(diagrams), rows, atol=1e-12)
        np.testing.assert_allclose(clone(model).fit_transform(diagrams), rows, atol=1e-12)
