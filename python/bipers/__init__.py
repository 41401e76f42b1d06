"""Exact generalized persistence diagrams of 2-parameter filtrations.

>>> import bipers
>>> complex_ = bipers.cubical([[[0, 0], [3, 5], [1, 2]]])
>>> d = bipers.diagram(complex_, degree=0)
>>> d.births.tolist(), d.deaths.tolist(), d.multiplicities.tolist()
([[0.0, 0.0], [1.0, 2.0]], [[inf, inf], [3.0, 5.0]], [1, 1])

The modules `bipers.plot`, `bipers.sklearn` and `bipers.torch` are imported on their own, and need
matplotlib, scikit-learn and PyTorch.
"""

from . import _core
from ._build import core, cubical, degree_rips, delaunay, function_values, graph, mesh, rips
from ._cells import chain_complex, from_gudhi, from_multipers, simplicial
from ._complex import Complex
from ._compute import Feature, Origins, Presentation, diagram, features, origins, presentation
from ._diagram import Axis, Barcode, Diagram, Rectangles, SignedMeasure
from ._errors import ArgumentError, Error, InputError, LimitError
from ._learning import Window, distance, distance_matrix, image, kernel, landscape
from ._limits import limits
from ._read import read
from ._regions import Regions
from ._summary import Summary, SummaryFeature, summary

__version__: str = _core.VERSION

__all__ = [
    "ArgumentError",
    "Axis",
    "Barcode",
    "Complex",
    "Diagram",
    "Error",
    "Feature",
    "InputError",
    "LimitError",
    "Origins",
    "Presentation",
    "Rectangles",
    "Regions",
    "SignedMeasure",
    "Summary",
    "SummaryFeature",
    "Window",
    "chain_complex",
    "core",
    "cubical",
    "degree_rips",
    "delaunay",
    "diagram",
    "distance",
    "distance_matrix",
    "features",
    "from_gudhi",
    "from_multipers",
    "function_values",
    "graph",
    "image",
    "kernel",
    "landscape",
    "limits",
    "mesh",
    "origins",
    "presentation",
    "read",
    "rips",
    "simplicial",
    "summary",
]

# Pickles and tracebacks name the package, which leaves its private modules free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
