//! Meshes.

use super::check::{check_count, check_values};
use crate::{Error, Result};

/// Polygons, with two values on each vertex.
#[derive(Clone, Debug, PartialEq)]
pub struct Mesh {
    values: Vec<[f64; 2]>,
    pub(crate) faces: Vec<smallvec::SmallVec<[u32; 4]>>,
}

impl Mesh {
    /// The mesh whose `values` are the `x` and then the `y` of each vertex, and whose `faces` list
    /// their vertices in order round them.
    ///
    /// A face of two vertices is an edge. One that is listed again, from any vertex and in either
    /// direction, counts once. A vertex with a value of `inf` (`-inf` on a descending axis) never enters.
    ///
    /// # Errors
    /// If the values are not in pairs, one is NaN, or a face has a vertex that there is not.
    pub fn new(values: &[f64], faces: impl IntoIterator<Item: AsRef<[usize]>>) -> Result<Self> {
        let (pairs, []) = values.as_chunks() else {
            return Err(Error::input(format!(
                "{} values are not two for each vertex",
                values.len()
            )));
        };
        check_count(pairs.len(), "vertices")?;
        check_values(values, 2, "vertex")?;
        let faces = faces.into_iter().enumerate().map(|(at, face)| {
            match face.as_ref().iter().find(|&&vertex| vertex >= pairs.len()) {
                None => Ok(face.as_ref().iter().map(|&vertex| vertex as u32).collect()),
                Some(vertex) => Err(Error::input(format!(
                    "face {at} (counted from 0) has the vertex {vertex}, but there are only {}",
                    pairs.len()
                ))),
            }
        });
        Ok(Self { values: pairs.to_vec(), faces: faces.collect::<Result<_>>()? })
    }

    /// The two values of each vertex.
    pub fn values(&self) -> &[[f64; 2]] {
        &self.values
    }
}
