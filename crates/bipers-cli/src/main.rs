//! The `bipers` command.

fn main() {}
