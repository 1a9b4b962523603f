//! The figures that a compiler gives of its machine code.

use planish_ir::{Error, ErrorKind, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A compiler's estimate for one entry point. Nothing has been run to get it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The instructions of the machine code.
    pub instructions: u64,
    /// The cycles for which one wave keeps its SIMD busy: RADV's "Inverse Throughput". The compiler
    /// guesses how often each loop and each branch runs.
    pub cycles: u64,
    /// The vector registers.
    pub vgprs: u64,
    /// The scalar registers.
    pub sgprs: u64,
    /// The registers of either kind that are spilled.
    pub spills: u64,
    /// How many waves a SIMD can hold at once. More is better.
    pub occupancy: u64,
    /// The bytes of the machine code.
    pub code_bytes: u64,
}

impl Estimate {
    /// What tables call the [figures](Estimate::figures).
    #[cfg(feature = "bench")]
    pub(crate) const HEADINGS: [&str; 7] =
        ["instructions", "cycles", "VGPRs", "SGPRs", "spills", "occupancy", "code bytes"];

    #[cfg(feature = "bench")]
    pub(crate) fn figures(&self) -> [u64; 7] {
        let Estimate { instructions, cycles, vgprs, sgprs, spills, occupancy, code_bytes } = *self;
        [instructions, cycles, vgprs, sgprs, spills, occupancy, code_bytes]
    }

    /// One estimate for several: the sum of their work, the most registers and the least occupancy.
    pub fn total(all: impl IntoIterator<Item = Estimate>) -> Option<Estimate> {
        all.into_iter().reduce(|sum, more| Estimate {
            instructions: sum.instructions.saturating_add(more.instructions),
            cycles: sum.cycles.saturating_add(more.cycles),
            vgprs: sum.vgprs.max(more.vgprs),
            sgprs: sum.sgprs.max(more.sgprs),
            spills: sum.spills.saturating_add(more.spills),
            occupancy: sum.occupancy.min(more.occupancy),
            code_bytes: sum.code_bytes.saturating_add(more.code_bytes),
        })
    }

    pub(super) fn from_radv(statistics: &BTreeMap<String, u64>) -> Result<Estimate> {
        let get = |name: &str| {
            statistics.get(name).copied().ok_or_else(|| {
                Error::new(ErrorKind::Unsupported, format!("the driver gives no \"{name}\""))
            })
        };
        Ok(Estimate {
            instructions: get("Instructions")?,
            cycles: get("Inverse Throughput")?,
            vgprs: get("VGPRs")?,
            sgprs: get("SGPRs")?,
            spills: get("Spilled VGPRs")?.saturating_add(get("Spilled SGPRs")?),
            occupancy: get("Subgroups per SIMD")?,
            code_bytes: get("Code size")?,
        })
    }
}
