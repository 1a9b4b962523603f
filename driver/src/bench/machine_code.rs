//! Compares the machine code of two contenders, figure by figure, as Mesa's shader-db does.

use super::statistics::{Change, keep_lowest};
use crate::gpu::Estimate;
use crate::table::Table;
use std::cmp::Ordering;

/// The only figure of which more is better.
const OCCUPANCY: &str = "occupancy";

/// Over the shaders that the driver took from both sides.
#[derive(Clone, Debug, Default)]
pub struct MachineComparison {
    pub shaders: u64,
    figures: [Figure; Estimate::HEADINGS.len()],
    /// By their cycles.
    pub helped_most: Vec<Change>,
    pub hurt_most: Vec<Change>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Figure {
    subject: u64,
    reference: u64,
    /// How many shaders have less of it under the subject, and how many have more.
    fewer: u64,
    more: u64,
}

impl MachineComparison {
    pub fn add(&mut self, name: &str, subject: Estimate, reference: Estimate, top: usize) {
        self.shaders += 1;
        let pairs = subject.figures().into_iter().zip(reference.figures());
        for (figure, (subject, reference)) in self.figures.iter_mut().zip(pairs) {
            figure.subject = figure.subject.saturating_add(subject);
            figure.reference = figure.reference.saturating_add(reference);
            figure.fewer += u64::from(subject < reference);
            figure.more += u64::from(subject > reference);
        }
        let change =
            Change { name: name.into(), subject: subject.cycles, reference: reference.cycles };
        match change.subject.cmp(&change.reference) {
            Ordering::Less => keep_lowest(&mut self.helped_most, change, top, Change::ratio),
            Ordering::Greater => keep_lowest(&mut self.hurt_most, change, top, |it| -it.ratio()),
            Ordering::Equal => {}
        }
    }

    /// It has no rows if there are no shaders. The arguments are the labels of the two sides.
    pub fn table(&self, subject: &str, reference: &str) -> Table {
        let mut table = Table::new(["total", reference, subject, "change", "helped", "hurt"]);
        for (heading, figure) in
            Estimate::HEADINGS.into_iter().zip(self.figures).filter(|_| self.shaders > 0)
        {
            let Figure { subject, reference, fewer, more } = figure;
            let (helped, hurt) = if heading == OCCUPANCY { (more, fewer) } else { (fewer, more) };
            let change = match reference {
                0 => "-".into(),
                _ => format!("{:+.2}%", 100.0 * (subject as f64 / reference as f64 - 1.0)),
            };
            let [reference, subject, helped, hurt] =
                [reference, subject, helped, hurt].map(|it| it.to_string());
            table.row([heading.into(), reference, subject, change, helped, hurt]);
        }
        table
    }
}
