//! From data to answers. `docs/summary.md` says how, for users.
//!
//! The [`plan`] says which views of the data to build. Their diagrams give [`classes`], each a bar on
//! some [`line`]. The [`null`] says what chance reaches, and the [`judge`] takes the view that shows
//! most. The [`summary`], the [`cluster`]s and the [`phases`] are read off that.

mod classes;
pub mod cluster;
mod hints;
mod judge;
mod line;
mod necks;
mod neighbours;
mod null;
mod phases;
mod picture;
mod plan;
mod ranks;
pub mod summary;
mod vertices;
mod window;

/// The least contrast that is more than mere shape, as a ratio of volumes or of densities.
///
/// Shapes with no feature have some contrast too. Where three curves cross it is 3, and an open arc or
/// a square of a lattice closes up and then fills in twice the area.
const CONTRAST: f64 = 3.5;

/// The greatest p-value of a feature that counts, unless the user sets another.
const SIGNIFICANCE: f64 = 0.01;
