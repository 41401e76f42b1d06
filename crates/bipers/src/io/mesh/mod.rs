//! Files of vertices, with or without faces: meshes and molecules.

pub mod obj;
pub mod off;
pub mod pdb;
pub mod ply;
mod shape;
pub mod xyz;
