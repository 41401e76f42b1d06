//! Figures and an interactive page for bipers diagrams.
