//! The library, tested through its public interface.

mod distance;
mod random;
mod rips;
mod sweep;
mod vector;
