"""Small inputs that the tests share."""

import itertools

import numpy as np

import bipers


def circle(angles):
    return np.c_[np.cos(angles), np.sin(angles)]


def ring(rng, n=30, noise=0.1):
    return circle(rng.uniform(0, 2 * np.pi, n)) + rng.normal(0, noise, (n, 2))


def flag_complex(rng, n=6):
    """All simplices up to dimension 2, each strictly after its faces."""
    grades = {}
    for size in (1, 2, 3):
        for simplex in itertools.combinations(range(n), size):
            faces = [grades.get(face, 0) for face in itertools.combinations(simplex, size - 1)]
            grades[simplex] = np.max(faces, axis=0) + rng.uniform(0.01, 1, 2)
    return list(grades), np.array(list(grades.values()))


def random_diagram(rng, degree=1, n=6):
    return bipers.diagram(bipers.simplicial(*flag_complex(rng, n)), degree)


def rows(diagram):
    columns = diagram.interval_degrees, diagram.births, diagram.deaths, diagram.multiplicities
    return np.column_stack(columns).tolist()
