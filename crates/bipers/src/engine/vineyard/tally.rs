//! Counts of the paper's cases, and of the operations that they take.

use crate::Context;

/// What is counted.
#[derive(Clone, Copy, Debug)]
pub(super) enum Count {
    Cells,
    Grades,
    Intervals,
    Operations,
    Upkeep,
    PositiveLowerCorner,
    NegativeLowerCorner,
    PositiveUpperCorner,
    NegativeUpperCorner,
    FlatAlongRow,
    FlatAlongColumn,
    BothPositive,
    BothPositiveUpdate,
    BothPositiveSwitch,
    PositiveNegative,
    PositiveNegativeSwitch,
    NegativePositive,
    NegativePositiveUpdate,
    BothNegative,
    BothNegativeSwitch,
    CaseA,
    CaseASwitch,
    CaseB,
    CaseBSwitch,
    CaseDUpperSwitch,
    CaseDLowerSwitch,
    CaseDDoubleSwitch,
    SpuriousEntry,
    LookAhead,
    ImplicitCell,
}

const NAMES: [(Count, &str); Count::ImplicitCell as usize + 1] = [
    (Count::Cells, "cells (m)"),
    (Count::Grades, "grades (n)"),
    (Count::Intervals, "intervals before ties are merged (C)"),
    (Count::Operations, "operations"),
    (Count::Upkeep, "operations to keep V free of spurious entries"),
    (Count::PositiveLowerCorner, "lower corner, positive"),
    (Count::NegativeLowerCorner, "lower corner, negative"),
    (Count::PositiveUpperCorner, "upper corner, positive"),
    (Count::NegativeUpperCorner, "upper corner, negative"),
    (Count::FlatAlongRow, "flat pairs along a row"),
    (Count::FlatAlongColumn, "flat pairs along a column"),
    (Count::BothPositive, "both positive, no change"),
    (Count::BothPositiveUpdate, "both positive, update"),
    (Count::BothPositiveSwitch, "both positive, switch"),
    (Count::PositiveNegative, "positive and negative, no change"),
    (Count::PositiveNegativeSwitch, "positive and negative, switch"),
    (Count::NegativePositive, "negative and positive, no change"),
    (Count::NegativePositiveUpdate, "negative and positive, update"),
    (Count::BothNegative, "both negative, no change"),
    (Count::BothNegativeSwitch, "both negative, switch"),
    (Count::CaseA, "case A, no change"),
    (Count::CaseASwitch, "case A, switch"),
    (Count::CaseB, "case B, no change"),
    (Count::CaseBSwitch, "case B, switch"),
    (Count::CaseDUpperSwitch, "case D, upper segment switches"),
    (Count::CaseDLowerSwitch, "case D, lower segment switches"),
    (Count::CaseDDoubleSwitch, "case D, both segments switch"),
    (Count::SpuriousEntry, "spurious entries removed"),
    (Count::LookAhead, "looks ahead"),
    (Count::ImplicitCell, "implicit cells"),
];

/// An *operation* is one square visited, or one cell, corner or term of a chain read.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally([u64; NAMES.len()]);

impl Tally {
    pub fn note(&mut self, count: Count) {
        self.add(count, 1);
    }

    pub fn add(&mut self, count: Count, amount: usize) {
        self.0[count as usize] += amount as u64;
    }

    /// Counts operations that the paper's analysis does not charge for.
    pub fn upkeep(&mut self, operations: usize) {
        self.add(Count::Operations, operations);
        self.add(Count::Upkeep, operations);
    }

    pub fn report(&self, context: &Context) {
        for (count, name) in NAMES {
            context.count(format_args!("vineyard: {name}"), self.0[count as usize]);
        }
    }
}

#[cfg(test)]
impl Tally {
    pub fn absorb(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += other);
    }

    pub fn unreached(&self) -> Vec<&'static str> {
        let zeros = NAMES.iter().filter(|(count, _)| self.0[*count as usize] == 0);
        zeros.map(|(_, name)| *name).collect()
    }
}
