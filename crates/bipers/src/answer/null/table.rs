//! Written by `scripts/null-table`.
#![allow(clippy::approx_constant)]

use super::Reach;

/// For the core bifiltration and for degree-Rips, for clusters and for loops.
pub(super) const TABLE: [[Reach; 2]; 2] = [
    [
        Reach { tenths: &[3.41, 4.04, 5.37, 6.56, 7.99, 9.29, 10.39, 12.67, 13.22], tail: 0.73 },
        Reach { tenths: &[1.96, 2.32, 3.01, 3.25, 3.43, 3.70, 4.95, 4.99], tail: 0.50 },
    ],
    [
        Reach { tenths: &[3.81, 5.06, 6.70, 9.59, 11.11, 14.93, 17.97, 17.97, 19.24, 19.51], tail: 0.99 },
        Reach { tenths: &[3.30, 4.82, 6.50, 10.63, 10.63, 11.32], tail: 1.91 },
    ],
];
