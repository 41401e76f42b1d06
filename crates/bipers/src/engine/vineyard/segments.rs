//! The transposition of two negative cells (case 2 of appendix A), and cases A to D.
//!
//! The pairing can switch only on a *segment*: a stretch of birth(σ) that lies below birth(τ). Where
//! it does, the two curves exchange that stretch.

use std::mem;
use std::ops::Range;

use super::Vineyard;
use super::columns::Columns;
use super::tally::Count;
use crate::Result;
use crate::algebra::{Corner, Staircase};

type Corners = [Corner<Columns>];

/// A longest stretch of birth(σ) below birth(τ).
#[derive(Clone, Debug)]
struct Segment {
    /// The lower corners of birth(σ) on it, of which there is at least one.
    of_sigma: Range<usize>,
    /// The lower corners of birth(τ) that lie strictly between its ends.
    of_tau: Range<usize>,
    switches: bool,
}

/// The two birth curves as they were, and the new corners of birth(σ).
struct Exchange<'a> {
    sigma: u32,
    tau: u32,
    of_sigma: &'a Corners,
    of_tau: &'a Corners,
    gained: Vec<Corner<Columns>>,
}

/// The segments from top to bottom, in one pass over both curves.
fn segments(of_sigma: &Corners, of_tau: &Corners, tau: u32) -> Vec<Segment> {
    let mut segments: Vec<Segment> = Vec::new();
    // How many corners of birth(τ) are not right of the current corner, and how many are above it.
    let (mut left, mut above) = (0, 0);
    for (at, corner) in of_sigma.iter().enumerate() {
        left += of_tau[left..].iter().take_while(|other| other.x <= corner.x).count();
        above += of_tau[above..].iter().take_while(|other| other.y > corner.y).count();
        if left > above {
            // V[τ, σ] was spurious here, and has been cleared.
            case_c(corner, &of_tau[..left], &of_tau[above..]);
            continue;
        }
        match segments.last_mut() {
            // The upper corner since the previous lower corner is below birth(τ) too.
            Some(last) if last.of_sigma.end == at && left <= last.of_tau.end => {
                (last.of_sigma.end, last.of_tau.end) = (at + 1, above);
            }
            // The pairing switches for one path through a segment only if it does for all.
            _ => segments.push(Segment {
                of_sigma: at..at + 1,
                of_tau: left..above,
                switches: corner.value.v.coefficient(tau) != 0,
            }),
        }
    }
    segments
}

/// Case C: a lower corner of birth(σ) on an upper corner of birth(τ). The Nested-Disjoint Lemma
/// rules it out.
fn case_c(corner: &Corner<Columns>, not_right: &Corners, not_above: &Corners) {
    debug_assert!(not_right.last().is_none_or(|other| other.x != corner.x));
    debug_assert!(not_above.first().is_none_or(|other| other.y != corner.y));
}

impl Vineyard<'_> {
    /// σ and τ are both negative.
    pub(super) fn both_negative(&mut self, sigma: u32, tau: u32) -> Result<()> {
        if self.grid.blocks[sigma as usize] != self.grid.blocks[tau as usize] {
            self.tally.note(Count::BothNegative);
            return Ok(());
        }
        self.clear_spurious_entries(sigma, tau)?;
        let mut of_sigma = mem::take(self.curves[sigma as usize].corners_mut());
        let mut of_tau = mem::take(self.curves[tau as usize].corners_mut());
        self.tally.add(Count::Operations, of_sigma.len() + of_tau.len());
        let segments = segments(&of_sigma, &of_tau, tau);
        let mut exchange =
            Exchange { sigma, tau, of_sigma: &of_sigma, of_tau: &of_tau, gained: Vec::new() };
        self.intersections(&mut exchange, &segments);
        let switching = || segments.iter().filter(|segment| segment.switches);
        switching().for_each(|segment| self.switch_interior(&mut exchange, segment));

        // The later of the two columns does not change, so τ takes those of σ as they are.
        let mut gained = exchange.gained;
        for segment in switching().rev() {
            of_tau.extend(of_sigma.drain(segment.of_sigma.clone()));
        }
        of_sigma.append(&mut gained);
        self.curves[sigma as usize] = Staircase::generated_by(of_sigma);
        self.curves[tau as usize] = Staircase::generated_by(of_tau);
        if switching().next().is_none() {
            self.tally.note(Count::BothNegative);
            return Ok(());
        }
        self.tally.note(Count::BothNegativeSwitch);
        self.pair(sigma);
        self.pair(tau);
        Ok(())
    }

    /// Visits the ends of the segments. One that runs to the edge of the grid has no intersection.
    fn intersections(&mut self, exchange: &mut Exchange<'_>, segments: &[Segment]) {
        let (of_sigma, of_tau) = (exchange.of_sigma, exchange.of_tau);
        for (at, segment) in segments.iter().enumerate() {
            if let Some(other) = of_tau[..segment.of_tau.start].last()
                && other.x < of_sigma[segment.of_sigma.start].x
            {
                self.case_b(exchange, segment);
            }
            match of_tau.get(segment.of_tau.end) {
                Some(other) if other.y == of_sigma[segment.of_sigma.end - 1].y => {
                    self.case_d(exchange, segment, &segments[at + 1]);
                }
                Some(_) => self.case_a(exchange, segment),
                None => {}
            }
        }
    }

    /// Case A: at the bottom of a segment, a row of birth(σ) crosses a column of birth(τ).
    fn case_a(&mut self, exchange: &mut Exchange<'_>, segment: &Segment) {
        if segment.switches {
            self.tally.note(Count::CaseASwitch);
            let crossing = self.gain(exchange, segment.of_sigma.end - 1, segment.of_tau.end);
            self.output(exchange.sigma, crossing, -1);
        } else {
            self.tally.note(Count::CaseA);
        }
    }

    /// Case B: at the top of a segment, a column of birth(σ) crosses a row of birth(τ).
    fn case_b(&mut self, exchange: &mut Exchange<'_>, segment: &Segment) {
        if segment.switches {
            self.tally.note(Count::CaseBSwitch);
            let crossing = self.gain(exchange, segment.of_sigma.start, segment.of_tau.start - 1);
            self.output(exchange.sigma, crossing, -1);
        } else {
            self.tally.note(Count::CaseB);
        }
    }

    /// Case D: two segments meet where an upper corner of birth(σ) is a lower corner of birth(τ).
    /// At least one of them switches.
    fn case_d(&mut self, exchange: &mut Exchange<'_>, upper: &Segment, lower: &Segment) {
        debug_assert!(upper.switches || lower.switches);
        let Corner { x, y, .. } = exchange.of_tau[upper.of_tau.end];
        if upper.switches && lower.switches {
            self.tally.note(Count::CaseDDoubleSwitch);
            self.gain(exchange, lower.of_sigma.start, upper.of_tau.end);
            self.output(exchange.sigma, (x, y), -2);
        } else {
            let case =
                if upper.switches { Count::CaseDUpperSwitch } else { Count::CaseDLowerSwitch };
            self.tally.note(case);
            self.output(exchange.sigma, (x, y), -1);
        }
    }

    /// The corners away from the intersections, where a single pair dies (section 4.2).
    fn switch_interior(&mut self, exchange: &mut Exchange<'_>, segment: &Segment) {
        let (sigma, of_tau) = (exchange.sigma, exchange.of_tau);
        let lost = &exchange.of_sigma[segment.of_sigma.clone()];
        lost.iter().for_each(|corner| self.output(sigma, (corner.x, corner.y), 1));
        lost.windows(2).for_each(|pair| self.output(sigma, (pair[1].x, pair[0].y), -1));
        for at in segment.of_tau.clone() {
            let below = lost.partition_point(|corner| corner.x <= of_tau[at].x) - 1;
            let corner = self.gain(exchange, segment.of_sigma.start + below, at);
            self.output(sigma, corner, -1);
        }
        let Range { start, end } = segment.of_tau;
        let around = &of_tau[start.saturating_sub(1)..of_tau.len().min(end + 1)];
        around.windows(2).for_each(|pair| self.output(sigma, (pair[1].x, pair[0].y), 1));
    }

    /// Gives birth(σ) a corner at the join of one of its old corners and one of birth(τ), with the
    /// combination of their columns that is free of τ. Returns the join.
    fn gain(&mut self, exchange: &mut Exchange<'_>, own: usize, other: usize) -> (u32, u32) {
        let (own, other) = (&exchange.of_sigma[own], &exchange.of_tau[other]);
        let (x, y) = (own.x.max(other.x), own.y.max(other.y));
        self.tally.add(Count::Operations, own.value.terms() + other.value.terms());
        let value = own.value.clear_v(self.field, exchange.tau, &other.value);
        exchange.gained.push(Corner { x, y, value });
        (x, y)
    }
}
