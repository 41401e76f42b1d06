//! Options that are chosen by name.

use std::fmt::Display;

use crate::{Error, Result};

/// Each value of an option with its name.
pub(crate) struct Names<T: 'static>(pub &'static [(T, &'static str)]);

impl<T: Copy + PartialEq> Names<T> {
    /// The value that is spelt so. If there is none, the error says that there is no `what`.
    pub fn value(&self, spelling: &str, what: impl Display) -> Result<T> {
        let found = self.0.iter().find(|known| known.1 == spelling);
        found.map(|known| known.0).ok_or_else(|| {
            let names: Vec<&str> = self.0.iter().map(|known| known.1).collect();
            Error::argument(format!("there is no {what}: choose from {}", names.join(", ")))
        })
    }

    pub fn name(&self, value: T) -> &'static str {
        self.0.iter().find(|known| known.0 == value).map_or("", |known| known.1)
    }
}
