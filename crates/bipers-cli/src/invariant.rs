//! What `bipers diagram --invariant` reads off a diagram, as CSV.
//!
//! The headers differ from that of hooks, so that none of these can be read back as a diagram.

use std::io::{self, Write};

use bipers::io::Shortest;
use bipers::{Diagram, Grade, Grid, Result};

use crate::output::Output;
use crate::session::Session;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Invariant {
    Hooks,
    Rectangles,
    Hilbert,
}

pub fn write_rectangles(diagram: &Diagram, output: &Output, session: &Session) -> Result<()> {
    let rectangles = by_degree(diagram, |degree| diagram.rectangles(degree))?;
    output.write(session, |writer| {
        writeln!(writer, "degree,low_x,low_y,high_x,high_y,multiplicity")?;
        for (degree, rectangles) in &rectangles {
            for one in rectangles {
                row(writer, *degree, &[one.birth(), one.death()], one.multiplicity())?;
            }
        }
        Ok(())
    })
}

pub fn write_hilbert_measure(diagram: &Diagram, output: &Output, session: &Session) -> Result<()> {
    let measures = by_degree(diagram, |degree| diagram.hilbert(degree))?;
    output.write(session, |writer| {
        writeln!(writer, "degree,x,y,multiplicity")?;
        for (degree, atoms) in &measures {
            atoms.iter().try_for_each(|&(grade, weight)| row(writer, *degree, &[grade], weight))?;
        }
        Ok(())
    })
}

pub fn write_dimensions(
    diagram: &Diagram,
    grid: &Grid,
    output: &Output,
    session: &Session,
) -> Result<()> {
    let tables = by_degree(diagram, |degree| diagram.hilbert_on(degree, grid))?;
    output.write(session, |writer| {
        writeln!(writer, "degree,x,y,dimension")?;
        for (degree, dimensions) in &tables {
            let points = grid.xs().iter().flat_map(|&x| grid.ys().iter().map(move |&y| (x, y)));
            for (point, &dimension) in points.zip(dimensions) {
                row(writer, *degree, &[point.into()], dimension)?;
            }
        }
        Ok(())
    })
}

fn by_degree<T>(diagram: &Diagram, query: impl Fn(u32) -> Result<T>) -> Result<Vec<(u32, T)>> {
    diagram.degrees().iter().map(|&degree| Ok((degree, query(degree)?))).collect()
}

fn row(writer: &mut dyn Write, degree: u32, grades: &[Grade], value: i64) -> io::Result<()> {
    write!(writer, "{degree}")?;
    for grade in grades {
        write!(writer, ",{},{}", Shortest(grade.x), Shortest(grade.y))?;
    }
    writeln!(writer, ",{value}")
}
