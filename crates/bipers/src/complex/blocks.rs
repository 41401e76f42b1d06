//! The cells of a complex, which for an image are listed only if they are asked for.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use super::{Block, Cubes};

/// The blocks of a complex, by rising degree. A look at them lists the cubes of an image.
#[derive(Clone, Debug, Default)]
pub(crate) struct Blocks {
    listed: OnceLock<Vec<Block>>,
    cubes: Option<Arc<Cubes>>,
}

impl Blocks {
    /// The image that the cells are those of, if any.
    pub fn cubes(&self) -> Option<&Cubes> {
        self.cubes.as_deref()
    }

    /// The number of blocks, which lists nothing.
    pub fn len(&self) -> usize {
        self.cubes().map_or_else(|| self.deref().len(), |cubes| cubes.top + 1)
    }

    /// The number of cells in each block, which lists nothing.
    pub fn sizes(&self) -> Vec<usize> {
        match self.cubes() {
            Some(cubes) => Cubes::sizes(cubes.sides, cubes.top),
            None => self.iter().map(Block::len).collect(),
        }
    }
}

impl From<Vec<Block>> for Blocks {
    fn from(blocks: Vec<Block>) -> Self {
        Self { listed: blocks.into(), cubes: None }
    }
}

impl FromIterator<Block> for Blocks {
    fn from_iter<I: IntoIterator<Item = Block>>(blocks: I) -> Self {
        Vec::from_iter(blocks).into()
    }
}

impl From<Cubes> for Blocks {
    fn from(cubes: Cubes) -> Self {
        Self { listed: OnceLock::new(), cubes: Some(Arc::new(cubes)) }
    }
}

impl Deref for Blocks {
    type Target = Vec<Block>;

    #[inline]
    fn deref(&self) -> &Vec<Block> {
        self.listed.get_or_init(|| self.cubes().map(Cubes::blocks).unwrap_or_default())
    }
}

impl DerefMut for Blocks {
    fn deref_mut(&mut self) -> &mut Vec<Block> {
        // Cells that are changed are no longer those of the image.
        _ = (*self).deref();
        self.cubes = None;
        self.listed.get_mut().expect("they have just been listed")
    }
}
