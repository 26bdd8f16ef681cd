//! What can be read from records' histories about the quality of the work.

pub mod feedback;
pub mod sampling;
