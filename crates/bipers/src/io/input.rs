//! What reading gives.

use crate::build::{Data, Recipe};
use crate::{Coarsening, Complex, Diagram, Message};

/// What an input holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// Raw data, with what the file and the [`ReadOptions`](super::ReadOptions) say about building from it.
    Data(Data, Recipe),
    /// A bifiltered complex, or the presentation of a module.
    Complex(Complex),
    /// A diagram that was saved as CSV or JSON.
    Diagram(Diagram),
}

/// An input that has been read.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) content: Content,
    pub(crate) account: Vec<Message>,
    pub(crate) degree: Option<u32>,
    pub(crate) bins: Option<Coarsening>,
    /// The row of each point, if some are left out.
    pub(crate) rows: Option<Vec<u64>>,
    pub(crate) names: Option<Vec<String>>,
    pub(crate) columns: Vec<String>,
    pub(crate) weights: Option<Vec<f64>>,
}

impl Input {
    pub(crate) fn new(content: Content, account: Vec<impl Into<Message>>) -> Self {
        let account = account.into_iter().map(Into::into).collect();
        Self {
            content,
            account,
            degree: None,
            bins: None,
            rows: None,
            names: None,
            columns: Vec::new(),
            weights: None,
        }
    }

    /// What it holds.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// What it holds.
    pub fn into_content(self) -> Content {
        self.content
    }

    /// How it was understood, in one line for the user, who should see it: it names every row and
    /// column that was set aside. Its wording may change between releases.
    pub fn account(&self) -> String {
        Message::join(&self.account, "; ").to_string()
    }

    /// The degree that the file asks for, by RIVET's `--homology`.
    pub fn degree(&self) -> Option<u32> {
        self.degree
    }

    /// The bins that the file asks for, by RIVET's `--xbins` and `--ybins`. They are not yet applied.
    pub fn bins(&self) -> Option<&Coarsening> {
        self.bins.as_ref()
    }
}
