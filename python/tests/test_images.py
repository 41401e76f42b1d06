"""Pictures that other programs write hold the pixels that they were given."""

import itertools
import sys

import numpy as np
import pytest
import tifffile
from PIL import Image

import bipers


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def noise(*shape, dtype="u1", top=120):
    values = np.random.default_rng(shape).uniform(0 if dtype[0] == "u" else -top, top, shape)
    return values.astype(dtype)


def write(pixels, **options):
    tifffile.imwrite("a.tif", pixels, **{"photometric": "minisblack"} | options)


def assert_holds(pixels, name="a.tif", **options):
    found, expected = bipers.read(name, **options), bipers.cubical(pixels)
    assert found.sizes == expected.sizes
    assert np.array_equal(found.grades(0), expected.grades(0))
    return found.account


def assert_grey(pixels, name="a.tif"):
    return assert_holds(np.stack([pixels] * 2, -1), name, y_image=name)


@pytest.mark.parametrize("dtype", ["u1", "u2", "u4", "i1", "i2", "i8", "f2", "f4", "f8"])
def test_every_layout_of_a_tiff(dtype):
    pixels = noise(20, 37, 4, dtype=dtype)
    packings = [(None, False), ("packbits", False), ("lzw", False), ("lzw", True), ("zlib", True)]
    cuts = [{"rowsperstrip": 7}, {"tile": (16, 16)}, {"bigtiff": True}]
    for (compression, predictor), cut, planar, order in itertools.product(
        packings, cuts, [0, 1], "<>"
    ):
        write(
            np.moveaxis(pixels, -1, 0) if planar else pixels,
            **cut,
            photometric="rgb",
            extrasamples=[0],
            planarconfig="separate" if planar else "contig",
            compression=compression,
            predictor=predictor and dtype != "i8",
            byteorder=order,
        )
        assert_holds(pixels[..., [3, 1]], channels=(3, 1))


def test_grey_tiffs_of_rarer_kinds():
    grey = noise(70, 90)
    # The imagecodecs of Python 3.10 cannot write these.
    for bits in (1, 4, 12) if sys.version_info >= (3, 11) else ():
        write(
            few := noise(20, 37, dtype="u2" if bits > 8 else "u1", top=2**bits), bitspersample=bits
        )
        assert_grey(few)
    write(grey, photometric="palette", colormap=[np.arange(256, dtype="u2")[::-1] * 257] * 3)
    assert_grey(255 - grey)
    write(grey, photometric="miniswhite")
    assert "inverted" in assert_grey(255 - grey)
    write(grey, metadata=None)
    write(grey[::4, ::4], metadata=None, subfiletype=1, append=True)
    assert "thumbnails" in assert_grey(grey)
    flipped = np.packbits(np.unpackbits(grey, axis=1), axis=1, bitorder="little")
    Image.fromarray(flipped).save("a.tif", tiffinfo={266: 2})
    assert_grey(grey)
    write(grey, compression="jpeg")
    with pytest.raises(bipers.InputError, match="JPEG"):
        assert_grey(grey)


@pytest.mark.parametrize(
    "axes, kind",
    [
        ("ZCYX", "ome"),
        ("CZYX", "ome"),
        ("ZCYX", "imagej"),
        ("TCYX", "imagej"),
        ("ZYXC", None),
        ("CZYX", None),
    ],
)
def test_the_axes_of_a_tiff_are_those_that_it_declares(axes, kind):
    volume = noise(3, 6, 7, 2)
    write(
        np.einsum(f"ZYXC->{axes.replace('T', 'Z')}", volume),
        metadata={"axes": axes},
        **({kind: True} if kind else {}),
    )
    assert_holds(volume)


@pytest.mark.parametrize(
    "shape, axes, kind, options, cause",
    [
        ((3, 6, 7), "ZYX", "imagej", {"channels": (0, 1)}, "one value"),
        ((2, 3, 2, 6, 7), "TZCYX", "imagej", {}, "axes TZCYX"),
        ((3, 6, 7), "CYX", "ome", {"y_image": "a.tif"}, "3 channels"),
    ],
)
def test_one_axis_is_not_taken_for_another(shape, axes, kind, options, cause):
    write(noise(*shape), metadata={"axes": axes}, **{kind: True})
    with pytest.raises(bipers.InputError, match=cause):
        bipers.read("a.tif", **options)


def test_a_transparent_value_is_no_channel():
    Image.fromarray(grey := noise(9, 8)).save("a.png", transparency=int(grey[0, 0]))
    assert_grey(grey, "a.png")
    with pytest.raises(bipers.InputError, match="one value"):
        bipers.read("a.png")


def test_arrays_and_bitmaps():
    mask = np.array([[[0, 0], [255, 255], [0, 0]]], "u1")
    np.save("a.npy", mask.view(bool))
    assert_holds(mask > 0, "a.npy")
    np.savetxt("bitmap", np.r_[2, 5, 3, noise(3, 5).ravel()])
    assert_grey(noise(3, 5), "bitmap")
    np.save("a.npy", noise(28, 28))
    assert "y_image" in bipers.read("a.npy").account


def test_advice_on_channels_can_be_followed():
    np.save("a.npy", noise(5, 5, 3))
    with pytest.raises(bipers.Error) as error:
        bipers.read("a.npy")
    assert "channel 1" in eval(f"bipers.read('a.npy', {str(error.value).split('`')[1]})").account


def assert_same_grey(pixels, name="a.tif", **options):
    np.save("plain.npy", pixels[..., None])
    found, expected = (bipers.read(it, grey=True, **options) for it in (name, "plain.npy"))
    assert found.sizes == expected.sizes
    assert np.array_equal(found.grades(0), expected.grades(0))


@pytest.mark.parametrize("shape", [(2, 8, 9), (4, 8, 9), (6, 5, 3), (7, 5, 4)])
def test_a_thin_volume_has_no_colours(shape):
    pixels = noise(*shape) + 1
    for options in {}, {"metadata": None}, {"truncate": True}, {"truncate": True, "imagej": True}:
        axes = {"metadata": {"axes": "ZYX"}} if "imagej" in options else {}
        write(pixels, **options, **axes)
        assert_same_grey(pixels)
        assert_grey(pixels)
    np.savetxt("bitmap", np.r_[3, shape[::-1], pixels.ravel()])
    assert_same_grey(pixels, "bitmap")


def test_pages_are_channels_if_two_are_chosen():
    write(pixels := noise(6, 8, 9), metadata=None)
    assert_holds(np.stack([pixels[5], pixels[1]], -1), channels=(5, 1))


def test_perseus_lines_and_absent_cubes():
    np.savetxt("bitmap", [1, 3, 7, 8, 9])
    assert_holds([[7, 7], [8, 8], [9, 9]], "bitmap", y_image="bitmap")
    np.savetxt("ring", [2, 3, 3, 2, 2, 2, 2, -1, 2, 2, 2, 2])
    for options in {"y_image": "ring"}, {"grey": True}:
        for descending in False, True:
            ring = bipers.read("ring", descending=(descending, descending), **options)
            assert bipers.diagram(ring, 1).deaths.tolist() == [[np.inf, np.inf]]


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_opacity_is_no_part_of_grey(name):
    Image.fromarray(pixels := noise(8, 9, 2)).save(name)
    assert_same_grey(pixels[..., 0], name)
    assert_holds(pixels, name)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"photometric": "separated"}, "CMYK"),
        ({"volumetric": True}, "ImageDepth"),
        ({"extratags": [(33629, 5, 3, (1, 1) * 3, True)]}, "STK"),
    ],
)
def test_a_tiff_that_would_be_misread_is_refused(options, cause):
    write(noise(6, 7, 4), **options)
    for reading in {"grey": True}, {"y_image": "a.tif"}:
        with pytest.raises(bipers.InputError, match=cause):
            bipers.read("a.tif", **reading)
