//! The library, tested through its public interface.

mod distance;
mod queries;
mod random;
mod rips;
mod sweep;
mod vector;
mod vineyard;
