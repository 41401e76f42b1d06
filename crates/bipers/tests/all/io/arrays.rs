//! Files that NumPy, Pillow and tifffile wrote from the numbers given here.

use bipers::build::{Image, Points};

use super::*;

const X: [f64; 6] = [0.0, 50.0, 20.0, 90.0, 10.0, 255.0];
const Y: [f64; 6] = [7.0, 3.0, 200.0, 1.0, 80.0, 4.0];

fn image(shape: &[usize], x: &[f64], y: &[f64]) -> Data {
    let values: Vec<f64> = x.iter().zip(y).flat_map(|(&x, &y)| [x, y]).collect();
    Image::new(shape, &values).unwrap().into()
}

fn npy(header: &str, body: &[u8]) -> Vec<u8> {
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), body].concat()
}

#[test]
fn arrays_of_any_type_and_order_hold_the_same_points() {
    let expected = Data::from(Points::new(2, vec![0.0, 1.0, 3.0, 2.0, -4.0, 7.0]).unwrap());
    for kind in ["f2", "f4_big", "f8", "i1", "i8_big", "long_double", "fortran"] {
        assert_eq!(data(bytes(&format!("npy/points_{kind}.npy")), &plain()), expected, "{kind}");
    }
    let quadruple = [0x3fff_8000u128 << 96, 0xc000 << 112].map(u128::to_le_bytes).concat();
    let array = npy("{'descr': '<f16', 'fortran_order': False, 'shape': (2,)}", &quadruple);
    assert_eq!(data(array, &plain()), Points::new(1, vec![1.5, -2.0]).unwrap().into());
}

#[test]
fn every_kind_of_image_holds_the_same_pixels() {
    let with_y = |name| plain().y_image(file(name));
    for (name, options) in [
        ("npy/image.npy", plain()),
        ("npy/image_fortran.npy", plain()),
        ("png/rgb.png", plain().channels(0, 2)),
        ("png/palette.png", plain().channels(0, 2)),
        ("png/x.png", with_y("png/y16.png")),
        ("png/x_rgba.png", with_y("npy/y.npy")),
        ("tiff/rgb.tif", plain().channels(0, 2)),
        ("tiff/planar.tif", plain().channels(0, 2)),
        ("tiff/two_samples.tif", plain()),
        ("tiff/imagej.tif", plain()),
        ("tiff/x_lzw.tif", with_y("png/y16.png")),
    ] {
        assert_eq!(data(bytes(name), &options), image(&[2, 3], &X, &Y), "{name}");
    }
    assert_eq!(data("0,50,20\n90,10,255\n", &with_y("npy/y.npy")), image(&[2, 3], &X, &Y));
    let stack = image(&[3, 2, 3], &[X, Y, X].concat(), &[Y, X, X].concat());
    assert_eq!(data(bytes("tiff/imagej_stack.tif"), &plain()), stack);
}

#[test]
fn doubtful_images_are_refused() {
    refused(bytes("png/rgb.png"), &plain(), &["3 channels", "`--channels"]);
    refused(bytes("png/rgb.png"), &plain().channels(0, 3), &["0 to 2"]);
    refused(bytes("png/x.png"), &plain(), &["`--y-image`"]);
    refused(bytes("png/rgb.png"), &plain().y_image(file("png/x.png")), &["channels that differ"]);
    refused(bytes("png/x.png"), &plain().y_image(file("npy/points_f8.npy")), &["2 by 3", "3 by 2"]);
    refused(&bytes("png/rgb.png")[..50], &plain(), &["truncated"]);
}

#[test]
fn bad_arrays_are_refused() {
    let nan = f64::NAN.to_le_bytes();
    for (descr, shape, body, part) in [
        ("'<f8'", "(9000000000, 9000000000)", &[][..], "truncated"),
        ("'<f8'", "(1,)", &[0; 16], "more after"),
        ("'<f8'", "(1, 1)", &nan, "row 1: in column 1, \"NaN\""),
        ("'<c16'", "(1,)", &[0; 16], "complex"),
        ("'|O'", "(1,)", &[0; 8], "Python objects"),
        ("[('x', '<f8')]", "(1,)", &[0; 8], "named fields"),
        ("'|u1'", "(2, 5, 5)", &[0; 50], "`--channels 0,1`"),
    ] {
        let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}");
        refused(npy(&header, body), &plain(), &[part]);
    }
}
