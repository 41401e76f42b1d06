//! The library, tested through its public interface.

mod dense;
mod distance;
mod features;
mod presentation;
mod queries;
mod random;
mod rips;
mod sweep;
mod vector;
mod vineyard;
