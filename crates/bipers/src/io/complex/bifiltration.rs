//! RIVET's list of simplices: lines of `vertices ; grades`.

use super::cells::Grading;
use crate::io::text::number::{natural, parse};
use crate::io::text::{Text, counted};
use crate::io::{Content, Input};
use crate::{Axis, Error, Grade, Result, SimplicialBuilder};

/// Whether a line has whole numbers, a `;` and numbers with blanks between them, as no table has.
pub(crate) fn is_simplex(text: &Text) -> bool {
    text.first().split_once(';').is_some_and(|(vertices, grades)| {
        vertices.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace())
            && !vertices.is_empty()
            && !grades.contains(';')
            && grades
                .split_whitespace()
                .filter(|w| w.contains(char::is_numeric) || parse(w).is_some())
                .count()
                >= 2
    })
}

pub(crate) fn read(text: &mut Text<'_>, axes: [Axis; 2], fill_faces: bool) -> Result<Input> {
    let context = text.context();
    let grading =
        Grading { one_parameter: false, descending: axes.each_ref().map(Axis::is_descending) };
    let mut builder = SimplicialBuilder::new().fill_faces(fill_faces);
    let (mut vertices, mut grades) = (Vec::new(), Vec::new());
    let (mut given, mut bytes, mut decimal_commas) = (0, 0, false);
    while let Some((number, line)) = text.next()? {
        let line = line.split('#').next().unwrap_or_default();
        simplex(line, grading, &mut vertices, &mut grades)
            .and_then(|()| builder.push_line(&vertices, &grades, number))
            .map_err(|error| error.at_line(number))?;
        decimal_commas |= line.contains(',');
        given += 1;
        bytes += 64 + 2 * (size_of_val(&vertices[..]) + size_of_val(&grades[..]));
        context.afford(bytes as f64, "the complex", "give a smaller one")?;
    }
    let complex = builder.build(context)?.with_axes(axes);
    let mut account = vec![format!("a bifiltration of {}", counted(given, "simplex"))];
    if complex.len() > given {
        account.push(format!("{} filled in", counted(complex.len() - given, "face")));
    }
    account.extend(decimal_commas.then(|| "decimal commas".into()));
    Ok(Input::new(Content::Complex(complex), account))
}

fn simplex(
    line: &str,
    grading: Grading,
    vertices: &mut Vec<u64>,
    grades: &mut Vec<Grade>,
) -> Result<()> {
    let Some((names, values)) = line.split_once(';') else {
        return Err(Error::input(
            "the line has no \";\" between its vertices and its grades; is the file truncated?",
        ));
    };
    vertices.clear();
    for name in names.split_whitespace() {
        vertices.push(natural(name, "the vertex")?);
    }
    grading.read(values.split_whitespace(), grades)
}
