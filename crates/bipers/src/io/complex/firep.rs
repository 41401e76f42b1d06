//! RIVET's free implicit representation: three blocks, whose module is the homology in the middle.

use super::cells::{self, Body, Grading};
use crate::complex::Scope;
use crate::io::text::{Text, counted};
use crate::io::{Content, Input};
use crate::{Axis, Complex, Error, Result};

pub(crate) fn read(text: &mut Text<'_>, axes: [Axis; 2]) -> Result<Input> {
    let context = text.context();
    let (number, line) = text.expect("the three sizes of the firep")?;
    let line = line.split('#').next().unwrap_or_default();
    let sizes = cells::sizes(line, context).map_err(|error| error.at_line(number))?;
    let [relations, generators, faces] = sizes[..] else {
        let message = format!("a firep has three sizes, and this line has {}", sizes.len());
        return Err(Error::input(message).at_line(number));
    };
    let faces = if relations + generators == 0 { 0 } else { faces };
    let grading =
        Grading { one_parameter: false, descending: axes.each_ref().map(Axis::is_descending) };
    let Body { mut blocks, last_is_absent, decimal_commas } =
        cells::read(text, &[relations, generators, faces], grading)?;
    blocks.reverse();
    let mut complex =
        Complex { first_degree: -1, scope: Scope::OneModule, axes, ..Complex::default() };
    // multipers writes lines for the last block, which RIVET and mpfree leave out.
    if last_is_absent {
        (blocks[0], complex.vertex_names) = cells::gradeless_faces(&mut blocks[1], faces)?;
    }
    complex.blocks = blocks.into();
    let mut account = vec![format!("a firep of {}", counted(relations + generators, "cell"))];
    account.extend(decimal_commas.then(|| "decimal commas".into()));
    Ok(Input::new(Content::Complex(complex.validated()?), account))
}
