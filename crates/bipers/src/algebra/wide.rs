//! Plain loops on the widest vector instructions that the processor has.

/// Does some `work` with those instructions. Only what is inlined into it gains, so the closure and
/// all that it calls must be `#[inline(always)]`. Rust neither fuses nor reorders floating-point
/// operations, and so the result has the same bits on every processor.
#[inline(always)]
pub(crate) fn widened<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
