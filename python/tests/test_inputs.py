"""The inputs that people bring: each is read as its clean form, or refused for its cause."""

import gzip
import itertools
import pickle
import struct
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics.pairwise import cosine_similarity, haversine_distances
from sklearn.neighbors import kneighbors_graph

import bipers

FILES = Path(__file__).parents[2] / "crates/bipers/tests/files"
POINTS = "0.5,1\n2,3.5\n4,1\n"
EDGES = "source,target,length\n"
MORE = "0.5,1.5\n2.5,0.25\n3.5,1.5\n1.5,2.5\n"
RIVET = "points\n2\n6\n{} mass\n0 0 7\n3 0 9\n0 4 8\n".format


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, **options):
    Path("input").write_bytes(text if isinstance(text, bytes) else text.encode())
    return bipers.read("input", **options)


def same(a, b):
    return bipers.diagram(a) == bipers.diagram(b)


@pytest.mark.parametrize(
    "text, clean, note",
    [
        ("OFF\n3 0 0\n0.5 1\n2 3.5\n4 1\n", POINTS, "OFF file, 3 points in 2"),
        ("OFF3 1 0\n0.5 1 0\n2 3.5 0\n4 1 0\n3 0 1 2 9 9 9\n", POINTS, 'filtration="mesh"'),
        ("COFF\n3 0 0\n0.5 1 0 9 0 0 1\n2 3.5 0 0 9 0 1\n4 1 0 0 0 9 1\n", POINTS, "3 dim"),
        ("v 0.5 1 0\nv 2 3.5 0\nv 4 1 0\nf 1 2 3\n", POINTS, "1 face"),
        ("3\n\nC 0.5 1 0\n8 2 3.5 0\nH 4 1 0\n3\n\n", POINTS, "frames from line 6"),
        ('name,x,y\na,0.5,1\n"b\nc",2,3.5\nd,4,1\n', POINTS, "set aside"),
        ('name,x,y\n5" disc,0.5,1\nb,2,3.5\nd,4,1\n'.replace('5"', 'a 5"'), POINTS, "set aside"),
        ("name,x,y\na,0.5,1\nb\tc,2,3.5\nd,4,1\n", POINTS, "set aside"),
        ("name,x,y\n,0.5,1\n,2,3.5\n,4,1\n", POINTS, '"name") is empty'),
        ("0.5,,1\n2,,3.5\n4,,1\n", POINTS, "column 2 is empty"),
        (POINTS.replace("\n", ",\n"), POINTS, "column 3 is empty"),
        (
            gzip.compress(b"0.5,1\n") + gzip.compress(b"2,3.5\n4,1\n") + bytes(512),
            POINTS,
            "3 points",
        ),
        (f"```csv\n{POINTS}```\n", POINTS, "3 points"),
        ("| x | y |\n|---|---|\n| 0.5 | 1 |\n| 2 | 3.5 |\n| 4 | 1 |\n", POINTS, "3 points"),
        (
            "day,x,y\n2020-01-01,0.5,1\n2020-01-02,2,3.5\n2020-01-03,4,1\n",
            POINTS,
            '"day") name the rows',
        ),
        ("name,x,y\na,0.5,1\nb,2,3.5\nc,4,1\nTotal,6.5,5.5\n", POINTS, "as a total"),
        ("name,x,y\na,0.5,1\nb,2,3.5\nmean,4,1\n", POINTS, "may be a total"),
        ("0,1\n" + MORE, MORE, "header=False"),
        (EDGES + "go,ml,1\n#rust,ml,2\n", EDGES + "go,ml,1\n", "#rust"),
        (EDGES + "007,a,2\n7,c,3\n", EDGES + "p,a,2\nq,c,3\n", "4 vertices"),
        (EDGES + "1d10,inf,2\n1e10,c,3\n", EDGES + "p,a,2\nq,c,3\n", "4 vertices"),
        (EDGES + f"{2**60},a,2\n{2**60 + 1},c,3\n", EDGES + "p,a,2\nq,c,3\n", "4 vertices"),
        ("a b {'weight': 2}\nb c {'weight': 3}\n", EDGES + "a,b,2\nb,c,3\n", "3 vertices"),
        (RIVET("[ - ]"), RIVET("[-]"), "RIVET"),
        ("0 ; -inf -inf\n", "bifiltration\n0 ; -inf -inf\n", "bifiltration"),
        ("0 1 1.5\n1 2 2.5\n2 3 .5\n0 3 1\n", None, 'format="edges"'),
        ("1,.5,.2\n1,.3\n1\n", None, "similarities"),
        ("scc2020\n2\n1 1 0\n# Block of dimension 2\n4 4 ; 0\n2 3 ;\n", None, "degree_shift=1"),
    ],
)
def test_a_file_is_read_as_its_clean_form_and_the_account_says_how(text, clean, note):
    found = read(text)
    assert note in found.account and "--" not in found.account
    assert clean is None or same(found, read(clean))


@pytest.mark.parametrize(
    "text, options, cause",
    [
        ("1,2,1,1,2,1\n", {}, 'format="matrix"'),
        ("1,.5,.2\n.5,1,.3\n.2,.3,1\n", {}, "similarities"),
        ("1,.5,-.2\n.5,1,.3\n-.2,.3,1\n", {"format": "matrix"}, "similarities"),
        ("0,1,,1\n1,0,1,\n,1,0,1\n1,,1,0\n", {"format": "matrix"}, "write inf"),
        ('x,y\n"1,200.623",5\n3,4\n', {}, "thousands"),
        ("x;y\n1.200,623;5\n3;4\n", {}, "thousands"),
        ("1\xa0200.5\n2\xa0300.5\n", {}, "thousands"),
        ("x,f\n1,2\n2,nan\n", {"function": "f"}, "drop_missing=True"),
        ("a b 1\nb c 2\n", {}, 'format="edges"'),
        ("a b\nb c\nc a\n", {}, 'format="edges"'),
        (EDGES + "EU,NA,1\n", {}, "missing"),
        ('name,x\n"a,1\nb,2\n', {}, "never closed"),
        ("Dear reader,\nthis is no table.\nYours\n", {}, "no rows of numbers|two names"),
        ("\n".join(nx.generate_gml(nx.path_graph(3))), {}, "GML"),
        ("\n".join(nx.generate_graphml(nx.path_graph(3))), {}, "GraphML"),
        ("2\n3\n3\n" + "1\n" * 9, {}, "y_image.*Perseus"),
        ("OFF\n3 0 0\n0 0 0\n1 0 0\n", {}, "truncated"),
        ("OFF\n1 0 0\n0 0 0\n1 0 0\n", {}, "more follows"),
        ("OFF\n2 1 0\n0 0 0\n1 0 0\n3 0 1 2\n", {}, "line 5.*vertex 2"),
        ("OFF\n99999999999999 0 0\n", {}, "memory budget"),
        ("v 0 0 0\nf 1 2 3\n", {}, "line 2.*vertex 3"),
        (
            "ply\nformat ascii 1.0\nelement vertex 99999999999999\nproperty float x\nend_header\n",
            {},
            "budget",
        ),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n", {}, "call for 2"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 1\n0 2 1\n", {}, "line 3.*index 0"),
        ("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", {"filtration": "mesh"}, "columns="),
        ("k,x\na,1\nb,2\n", {"where": {"k": "c"}}, 'only "a", "b"'),
    ],
)
def test_a_doubtful_file_is_refused_for_its_cause(text, options, cause):
    with pytest.raises(bipers.Error, match=cause):
        read(text, **options)


def test_every_file_of_the_tetrahedron_has_its_corners():
    corners = bipers.degree_rips([[0, 0, 0], [1.5, 0, 0], [0, 2, 0], [0, 0, 2.5]])
    files = [
        file for kind in ("off", "obj", "ply", "xyz", "pdb") for file in (FILES / kind).iterdir()
    ]
    assert len(files) == 10 and all(same(bipers.read(file), corners) for file in files)
    assert "2 points" in bipers.read(FILES / "xyz/atoms.xyz", where={"element": "H"}).account
    heat = bipers.read(FILES / "ply/big.ply", function="heat").grades(0)
    assert sorted(heat[:, 0, 0]) == [-2, -1, 0, 1]


def surfaces():
    ring = itertools.product(range(5), range(4))
    torus = [
        [(i + a) % 5 * 4 + (j + b) % 4 for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]]
        for i, j in ring
    ]
    yield pytest.param(
        [list(it) for it in itertools.product([0, 1], [2, 3], [4, 5])], [1, 0, 1], id="sphere"
    )
    yield pytest.param(torus, [1, 2, 1], id="torus")
    yield pytest.param(
        [half for a, b, c, d in torus for half in ([a, b, c], [c, a, d], [d, a, c])],
        [1, 2, 1],
        id="twice",
    )


@pytest.mark.parametrize("faces, betti", list(surfaces()))
def test_a_surface_ends_with_its_homology_in_every_format(rng, faces, betti):
    points = rng.random((np.max(faces) + 1, 3))
    lines = [" ".join(map(str, point)) for point in points.tolist()]
    listed = [" ".join(map(str, [len(face), *face])) for face in faces]
    header = f"ply\nformat {{}} 1.0\nelement vertex {len(points)}\n"
    header += "".join(f"property double {axis}\n" for axis in "xyz")
    header += f"element face {len(faces)}\nproperty list uchar uint vertex_indices\nend_header\n"
    files = [
        "\n".join(["OFF", f"{len(points)} {len(faces)} 0", *lines, *listed]),
        "\n".join(
            ["v " + it for it in lines]
            + ["f " + " ".join(str(at + 1) for at in it) for it in faces]
        ),
        header.format("ascii") + "\n".join(lines + listed),
    ]
    for name, order in ("little", "<"), ("big", ">"):
        body = b"".join(struct.pack(f"{order}B{len(it)}I", len(it), *it) for it in faces)
        files.append(
            header.format(f"binary_{name}_endian").encode()
            + points.astype(order + "f8").tobytes()
            + body
        )
    np.savetxt("values", points[:, [2, 0]])
    expected = bipers.diagram(
        bipers.mesh(faces, points[:, [2, 0]]),
        field=3,
        method="definition" if len(points) < 9 else "vineyard",
    )
    assert [expected.rank((1, 1), (1, 1), degree=it) for it in range(3)] == betti
    for file, values in itertools.product(
        files, [{"columns": ["z", "x"]}, {"function_file": "values"}]
    ):
        assert bipers.diagram(read(file, filtration="mesh", **values), field=3) == expected


def test_a_mesh_is_the_lower_star_filtration_of_its_triangles(rng):
    faces, values = list(itertools.combinations(range(6), 3))[::2], rng.integers(0, 4, (6, 2))
    cells = sorted(
        {it for face in faces for k in (1, 2, 3) for it in itertools.combinations(face, k)}
    )
    assert same(
        bipers.mesh(faces, values),
        bipers.simplicial(cells, [values[list(it)].max(0) for it in cells]),
    )


def test_matrices_in_other_programs_forms(rng):
    expected = bipers.degree_rips(distances=[1, 2, 3, 4, 5, 6.5])
    for name in "phylip/square.phy", "phylip/lower.phy", "mtx/dense.mtx":
        assert same(bipers.read(FILES / name), expected), name
    from_r = '"1" "2" "3"\n"1" 0 1.5 2\n"2" 1.5 0 3\n"3" 2 3 0\n'
    assert same(read(from_r, format="matrix"), bipers.degree_rips(distances=[1.5, 2, 3]))
    cycle = bipers.diagram(bipers.read(FILES / "mtx/cycle.mtx"), 1)
    assert set(cycle.births[:, 1]) == {2} and np.isinf(cycle.deaths).all()
    rows = rng.normal(size=(40, 30))[rng.integers(0, 40, 30)]
    for matrix in 1 - cosine_similarity(rows), np.sqrt(2 * (1 - np.corrcoef(rows, dtype="f4"))):
        np.savetxt("input", matrix)
        assert same(bipers.read("input", format="matrix"), bipers.degree_rips(distances=matrix))


def test_an_absent_distance_is_no_edge(rng):
    points, values = rng.random((30, 2)), rng.random(30)
    sparse = kneighbors_graph(points, 4, mode="distance")
    dense = np.where(sparse.toarray() > 0, sparse.toarray(), np.inf)
    expected = bipers.rips(distances=np.minimum(dense, dense.T), function=values)
    scipy.io.mmwrite("sparse.mtx", sparse)
    assert same(bipers.rips(distances=sparse, function=values), expected)
    assert same(bipers.read("sparse.mtx", function=values), expected)
    with pytest.warns(UserWarning, match='mode="distance"'):
        bipers.degree_rips(distances=kneighbors_graph(points, 4))
    with pytest.warns(UserWarning, match="distance of zero"):
        bipers.degree_rips(distances=nx.to_numpy_array(nx.cycle_graph(4)))


@pytest.mark.parametrize("metric", ["cityblock", "chebyshev", "cosine", "correlation", "jaccard"])
def test_a_metric_is_scipys(rng, cli, metric):
    points = rng.random((12, 4))
    if metric == "jaccard":
        points = rng.random((12, 9)) < 0.4
    nearest = np.sort(squareform(pdist(points, metric)))[:, 2]
    assert np.allclose(bipers.function_values("knn:2", points, metric=metric), nearest)
    np.savetxt("points", points)
    assert same(bipers.read("points", metric=metric), bipers.degree_rips(points, metric=metric))
    assert same(
        read(cli("diagram", "points", "--metric", metric)),
        bipers.degree_rips(points, metric=metric),
    )
    assert cli("distances", "points", "--metric", "matching", "--point-metric", metric)


def test_haversine_is_scikit_learns_and_the_command_takes_degrees(rng, cli):
    degrees = rng.uniform([-90, -180], [90, 180], (200, 2))
    radians = np.radians(degrees)
    nearest = np.sort(haversine_distances(radians))
    for k in 1, 150:
        found = bipers.function_values(f"knn:{k}", radians, metric="haversine")
        assert np.allclose(found, nearest[:, k], rtol=1e-9)
    with pytest.raises(bipers.InputError, match="give radians, not degrees"):
        bipers.degree_rips(degrees, metric="haversine")
    Path("places").write_text("0,179\n0,-179\n")
    printed = cli("diagram", "places", "--metric", "haversine", "--function", "knn:1", "-d", 0)
    assert f"{np.radians(2):.12f}"[:-2] in printed


def test_coordinates_wrap_round(rng, cli):
    points = rng.uniform(-30, 30, (12, 2))
    ways = abs(points[:, None] - points)
    ways[..., 0] = np.minimum(ways[..., 0] % 24, -ways[..., 0] % 24)
    found = bipers.function_values("knn:2", points, wrap=[24, 0])
    assert np.allclose(found, np.sort(np.linalg.norm(ways, axis=2))[:, 2])
    np.savetxt("points", points)
    wrapped = bipers.degree_rips(points, wrap=24)
    assert not same(wrapped, bipers.degree_rips(points))
    assert same(wrapped, pickle.loads(pickle.dumps(wrapped)))
    assert same(wrapped, bipers.read("points", wrap=np.array([24, 24])))
    assert same(wrapped, read(cli("diagram", "points", "--wrap", "24")))
    with pytest.raises(bipers.ArgumentError, match="`wrap` has 3 periods"):
        bipers.degree_rips(points, wrap=[1, 2, 3])
    with pytest.raises(bipers.ArgumentError, match="`wrap` applies to `points`"):
        bipers.degree_rips(distances=pdist(points), wrap=1)


def test_rows_that_are_left_out_keep_the_numbers_of_the_rest(cli):
    table = "kind,x,y,f\na,9,9,0\nb,0,0,1\nb,NA,1,1\nb,3,0,2\nc,0,4,3\nb,5,5,\n"
    options = {"where": {"kind": ["b", "c"]}, "drop_missing": True}
    expected = bipers.rips([[0, 0], [3, 0], [0, 4]], [1, 2, 3])
    Path("f").write_text("0\n1\n1\n2\n3\nnan\n")
    for function in {"function": "f"}, {"function_file": "f", "columns": ["x", "y"]}:
        found = read(table, **options, **function)
        assert same(found, expected) and sorted(found.vertices(0).ravel()) == [1, 3, 4]
    flags = [
        "--where",
        "kind=b",
        "--where",
        "kind=c",
        "--drop-missing",
        "--function",
        "f",
        "-d",
        "0",
    ]
    assert "[4]" in cli("cycles", "input", *flags).replace(" ", "")


def test_graphs_in_every_form():
    cycle = nx.cycle_graph(4)
    assert bipers.diagram(bipers.graph(cycle.edges, cycle.degree), 1).births.tolist() == [[2, 0]]
    triples, heights = (
        [("a", "b", 1.0), ("b", "c", 4.0), ("c", "a", 2.0)],
        {"c": 5, "a": 0, "b": 3, "d": 1},
    )
    expected = bipers.graph([[0, 1], [1, 2], [2, 0]], [0, 3, 5, 1], [1, 4, 2])
    graph = nx.Graph()
    graph.add_weighted_edges_from(triples)
    graph.add_nodes_from((name, {"height": it}) for name, it in heights.items())
    nx.write_edgelist(graph, "edges")
    Path("heights").write_text("".join(f"{name} {it}\n" for name, it in heights.items()))
    for found in [
        bipers.graph(graph, "height"),
        bipers.graph(graph, [0, 3, 5, 1], "weight"),
        bipers.graph(triples, heights),
        bipers.graph(graph.edges(data=True), pd.Series(heights)),
        bipers.graph(graph.edges, heights, {(b, a): it for a, b, it in triples}),
        bipers.graph(pd.DataFrame(triples), heights),
        bipers.graph(np.array([[0, 1, 1], [1, 2, 4], [2, 0, 2.0]]), [0, 3, 5, 1]),
        bipers.read("edges", function_file="heights"),
    ]:
        assert same(found, expected)
    assert bipers.graph(nx.Graph([(70, 3)])).vertices(1).tolist() == [[3, 70]]
    with pytest.raises(bipers.ArgumentError, match="dictionary"):
        bipers.graph(nx.Graph([(1, 0)]), [5, 6])
    with pytest.raises(bipers.InputError, match="'c' has no value"):
        bipers.graph(triples, {"a": 1, "b": 2})
    with pytest.warns(UserWarning, match="taken as grades"):
        bipers.graph(cycle.edges, list(cycle.degree))


def test_a_series_must_be_in_the_order_of_its_frame(rng):
    frame = pd.DataFrame(rng.random((9, 3)))
    with pytest.raises(bipers.InputError, match="another order"):
        bipers.rips(frame[[0, 1]], frame[2].sort_values())
    frame = frame.sort_values(2)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        bipers.rips(frame[[0, 1]], frame[2])


@pytest.mark.parametrize("descending", [(False, False), (True, False), (True, True)])
def test_a_masked_pixel_never_enters(rng, descending):
    image = rng.random((3, 3, 2))
    image[1, 1, 0] = np.nan
    np.save("image.npy", image)
    with pytest.raises(bipers.InputError, match=r"\(1, 1\).*masked_invalid"):
        bipers.cubical(image)
    with pytest.raises(bipers.InputError, match=r"row 1, column 1.*drop_missing=True"):
        bipers.read("image.npy")
    masked = bipers.cubical(np.ma.masked_invalid(image), descending=descending)
    assert bipers.diagram(masked, 1).rank((9, 9), (9, 9)) == 1
    assert same(bipers.read("image.npy", drop_missing=True, descending=descending), masked)


def test_what_is_written_with_a_large_multiplicity_reads_back():
    header = "degree,birth_x,birth_y,death_x,death_y,multiplicity\n"
    for name in "d.csv", "d.json":
        read(header + f"0,0,0,1,1,{2**40}\n" * 2).save(name)
        assert read(f"```\n{Path(name).read_text()}\n```").multiplicities.tolist() == [2**41]


def test_the_account_tells_what_overrules_the_file():
    assert "`max_scale=2` overrules" in read(RIVET(""), max_scale=2).account


def test_what_a_system_hides_in_a_folder_is_no_sample(cli):
    Path("clouds").mkdir()
    for name in "a.csv", "desktop.ini", "Thumbs.db", "~$a.xlsx":
        Path("clouds", name).write_text(POINTS)
    assert len(cli("vectors", "clouds", "-d", 0).splitlines()) == 2


@pytest.mark.parametrize("column", ["count", 2])
def test_a_column_of_weights_is_no_coordinate(column):
    account = read("x,count,y\n0,2,0.5\n3,1,4\n", weights=column).account
    assert "in 2 dimensions" in account and 'weights from column 2 ("count")' in account
    with pytest.raises(bipers.InputError, match=r"line 3.*negative"):
        read("x,count\n0,2\n3,-1\n", weights=column)
