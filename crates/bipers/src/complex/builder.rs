//! A chain complex, cell by cell.

use super::{Block, Coefficients, Complex, MAX_CELLS, MAX_DEGREE};
use crate::grade::keep_minimal;
use crate::{Error, Grade, Result};

/// Makes a general chain complex, or the presentation of a module, cell by cell.
///
/// A presentation has its generators in degree 0 and its relations in degree 1.
///
/// ```
/// use bipers::{ComplexBuilder, Grade};
///
/// let mut builder = ComplexBuilder::new();
/// let a = builder.push(0, &[Grade::new(0.0, 0.0)], &[])?;
/// let b = builder.push(0, &[Grade::new(1.0, 2.0)], &[])?;
/// builder.push(1, &[Grade::new(3.0, 5.0)], &[(a, -1), (b, 1)])?;
/// assert_eq!(builder.build()?.len(), 3);
/// # Ok::<(), bipers::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ComplexBuilder {
    blocks: Vec<Block>,
}

impl ComplexBuilder {
    /// A builder with no cells.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a cell, and returns its position among those of its degree.
    ///
    /// The cell is present above any of `grades`, save those with a coordinate of `+inf`. Its
    /// `boundary` pairs positions of cells one degree lower, which may be added later, with their
    /// coefficients.
    ///
    /// # Errors
    /// If a grade is NaN, the degree is above 1,000, or a position is 2³¹ - 1 or more.
    pub fn push(
        &mut self,
        degree: u32,
        grades: &[Grade],
        boundary: &[(usize, i32)],
    ) -> Result<usize> {
        if degree > MAX_DEGREE {
            return Err(Error::limit(format!(
                "degree {degree} is above the limit of {MAX_DEGREE}"
            )));
        }
        while self.blocks.len() <= degree as usize {
            let coefficients = Coefficients::Listed(Vec::new());
            self.blocks.push(Block { coefficients, ..Block::default() });
        }
        let block = &mut self.blocks[degree as usize];
        let index = block.len();
        let fault = |cause| Error::input(format!("cell {index} of degree {degree} has {cause}"));
        if grades.iter().any(|grade| grade.x.is_nan() || grade.y.is_nan()) {
            return Err(fault("a grade that is not a number (NaN)".into()));
        }
        if let Some((face, _)) = boundary.iter().find(|&&(face, _)| face >= MAX_CELLS) {
            return Err(fault(format!("the face index {face}, which is out of range")));
        }
        let mut grades = grades.iter().map(|grade| Grade::new(grade.x, grade.y)).collect();
        keep_minimal(&mut grades);
        block.grades.push(grades);
        let terms = || boundary.iter().filter(|&&(_, coefficient)| coefficient != 0);
        block.faces.push(terms().map(|&(face, _)| face as u32));
        if let Coefficients::Listed(listed) = &mut block.coefficients {
            listed.extend(terms().map(|&(_, coefficient)| coefficient));
        }
        Ok(index)
    }

    /// The complex. That ∂∂ = 0 depends on the field, and is checked when one is chosen.
    ///
    /// # Errors
    /// If a face does not exist, or a cell enters before one of its faces.
    pub fn build(self) -> Result<Complex> {
        Complex { blocks: self.blocks.into(), ..Complex::default() }.validated()
    }
}
