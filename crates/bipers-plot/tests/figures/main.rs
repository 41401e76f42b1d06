//! Figures, read back as a viewer would read them.

mod diagrams;
mod features;
mod viewer;
