//! The library, tested through its public interface.

mod components;
mod core;
mod cubical;
mod delaunay;
mod dense;
mod distance;
mod features;
mod function;
mod growth;
mod io;
mod metrics;
mod presentation;
mod queries;
mod random;
mod regions;
mod rips;
mod summary;
mod sweep;
mod vector;
mod vineyard;
