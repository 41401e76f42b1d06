//! Files of vertices, with or without faces: meshes and molecules.

pub mod molecule;
pub mod obj;
pub mod off;
pub mod ply;
mod shape;
