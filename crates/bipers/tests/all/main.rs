//! The library, tested through its public interface.

mod random;
mod sweep;
