//! Rules on what the hub's software does with the record as it leaves. They run after all the others.

pub(crate) mod hub_opt_out;
pub(crate) mod hub_refusal;
