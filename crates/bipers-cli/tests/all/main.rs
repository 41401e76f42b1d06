//! Tests of the built command, in one binary so that it is linked once.

mod clusters;
mod desk;
mod frame;
mod homology;
mod manual;
mod plot;
mod queries;
mod released;
mod summary;
