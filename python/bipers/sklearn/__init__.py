"""scikit-learn transformers: from data to diagrams, and from diagrams to vectors or kernels.

Each learns its ranges in `fit` alone. `n_jobs` goes through joblib, so it follows
`joblib.parallel_config`, and every job of several runs on one thread. Without `n_jobs` the work
runs on bipers' own threads, as `bipers.limits` allows.

>>> from sklearn.pipeline import make_pipeline
>>> from sklearn.svm import SVC
>>> from bipers.sklearn import DiagramTransformer, ImageVectorizer
>>> model = make_pipeline(DiagramTransformer("delaunay", "dtm:10"), ImageVectorizer(), SVC())
"""

from .._errors import need

need("sklearn", "sklearn")

from ._clustering import PersistenceClustering
from ._diagrams import DiagramTransformer
from ._vectorizer import PersistenceVectorizer
from ._windowed import (
    DiagramDistance,
    ImageVectorizer,
    LandscapeVectorizer,
    SlicedWassersteinKernel,
)

__all__ = [
    "DiagramDistance",
    "DiagramTransformer",
    "ImageVectorizer",
    "LandscapeVectorizer",
    "PersistenceClustering",
    "PersistenceVectorizer",
    "SlicedWassersteinKernel",
]

# Pickles name the package, which leaves its private modules free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
