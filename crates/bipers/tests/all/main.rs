//! The library, tested through its public interface.

mod distance;
mod random;
mod sweep;
mod vector;
