//! Compares what two programs made of one job.

use crate::number::size_of;
use crate::{
    Binding, Data, Encoding, Job, Lane, Program, Resource, ResourceKind, Results, Slot, Stage,
};
use planish_ir::show_number;
use planish_ir::{HashSet, Scalar};
use std::collections::BTreeMap;

/// How far two floats may be apart. Integers must be equal, and any NaN is as good as another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tolerance {
    /// Not at all: they have the same bits.
    Bits,
    /// By this share of the larger, or by this much where both are below 1. A half float gets at
    /// least 1/128, and a normalized channel of an image gets one step.
    Relative(f64),
}

/// How many times the [drift](Comparison::allow_drift) of a value it may be off by.
const DRIFT_FACTOR: f64 = 16.0;

/// The bytes of storage that are left out together, where no run has changed any of them.
const PAGE: usize = 256;

#[derive(Clone, Copy, Debug)]
enum Source {
    /// A descriptor, and an offset into its bytes.
    Memory(Binding, usize),
    /// A lane, and the index of a pixel or a vertex.
    Output(Lane, usize),
}

/// One scalar that a run leaves behind.
#[derive(Clone, Copy, Debug)]
struct Spot {
    source: Source,
    scalar: Scalar,
    /// How far it may be off, besides the tolerance.
    slack: f64,
    /// Nothing, where it may be anything.
    expected: Option<u64>,
}

/// A value that differs between two runs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// Where the value is, such as `colour.x at pixel (2, 0)` or `particles.list[3].mass`.
    pub place: String,
    /// What the first program gave, as text.
    pub expected: String,
    /// What the other gave, as text.
    pub found: String,
    /// How many values differ, this one included.
    pub count: usize,
}

/// The results of one program, to hold those of others against.
#[derive(Clone, Debug)]
pub struct Comparison<'j> {
    programs: &'j [&'j Program],
    job: &'j Job,
    tolerance: Tolerance,
    spots: Vec<Spot>,
    /// The job's own contents, which stand for those of a resource that a program does not use.
    untouched: BTreeMap<Binding, Data>,
}

impl<'j> Comparison<'j> {
    /// `expected` is what the first of `programs` gave. The outputs of that one are compared, and
    /// the storage of them all.
    pub fn new(
        programs: &'j [&'j Program],
        job: &'j Job,
        expected: &Results,
        tolerance: Tolerance,
    ) -> Self {
        Self::of_storage(programs, job, expected, tolerance, None)
    }

    /// The same, for `found` alone. It takes little time for the storage that neither run has changed.
    #[doc(hidden)]
    pub fn between(
        programs: &'j [&'j Program],
        job: &'j Job,
        [expected, found]: [&Results; 2],
        tolerance: Tolerance,
    ) -> Self {
        Self::of_storage(programs, job, expected, tolerance, Some([expected, found]))
    }

    /// With `runs`, only the pages that one of those has changed are compared.
    fn of_storage(
        programs: &'j [&'j Program],
        job: &'j Job,
        expected: &Results,
        tolerance: Tolerance,
        runs: Option<[&Results; 2]>,
    ) -> Self {
        let mut this =
            Comparison { programs, job, tolerance, spots: Vec::new(), untouched: BTreeMap::new() };
        let mut seen = HashSet::default();
        for (index, program) in programs.iter().enumerate() {
            for resource in program.interface().used_resources() {
                // The job's addresses lead to the first program's buffers. Others number theirs anew.
                let is_foreign = index > 0 && matches!(resource.slot, Slot::Addressed(_));
                if resource.is_writable && !is_foreign {
                    for binding in resource.bindings() {
                        this.add_storage(resource, binding, runs, &mut seen);
                    }
                }
            }
        }
        for (&lane, values) in &expected.outputs {
            let mut ports = programs.iter().flat_map(|program| &program.interface().outputs);
            let scalar =
                ports.find(|port| port.lane == lane).map_or(Scalar::BOOL, |port| port.scalar);
            let spot =
                |at| Spot { source: Source::Output(lane, at), scalar, slack: 0.0, expected: None };
            this.spots.extend((0..values.len()).map(spot));
        }
        for index in 0..this.spots.len() {
            this.spots[index].expected = this.read(&this.spots[index], expected);
        }
        this
    }

    fn add_storage(
        &mut self,
        resource: &Resource,
        binding: Binding,
        runs: Option<[&Results; 2]>,
        seen: &mut HashSet<(Binding, usize)>,
    ) {
        let job = self.job;
        let is_tolerant = self.tolerance != Tolerance::Bits;
        let (bytes, scalars, slack) =
            match (&resource.kind, job.buffers.get(&binding), job.images.get(&binding)) {
                (ResourceKind::Storage(layout), Some(bytes), _) => {
                    let pages = changed_pages(binding, bytes, runs);
                    let last = pages.iter().rposition(|&is_changed| is_changed).unwrap_or(0);
                    // The last element may reach beyond its page.
                    let end = bytes.len().min((last + 1) * PAGE + layout.size(1) as usize);
                    let mut scalars = layout.scalars(0, end);
                    scalars.retain(|&(at, _)| pages.get(at / PAGE) == Some(&true));
                    (&bytes[..], scalars, 0.0)
                }
                (ResourceKind::StorageImage(_), _, Some(image)) => {
                    let format = image.format();
                    let offsets = 0..image.bytes().len();
                    let scalars =
                        offsets.step_by(size_of(format.scalar())).map(|at| (at, format.scalar()));
                    let is_rounded = matches!(format.encoding, Encoding::Unorm | Encoding::Snorm);
                    let slack = if is_rounded && is_tolerant { 1.0 } else { 0.0 };
                    (image.bytes(), scalars.collect(), slack)
                }
                _ => return,
            };
        self.untouched.entry(binding).or_insert_with(|| Data::new(bytes.into()));
        for (at, scalar) in scalars.into_iter().filter(|&(at, _)| seen.insert((binding, at))) {
            self.spots.push(Spot {
                source: Source::Memory(binding, at),
                scalar,
                slack,
                expected: None,
            });
        }
    }

    fn read(&self, spot: &Spot, results: &Results) -> Option<u64> {
        match spot.source {
            Source::Memory(binding, at) => {
                results.memory.get(&binding).or(self.untouched.get(&binding))?.get(at, spot.scalar)
            }
            Source::Output(lane, index) => match results.outputs.get(&lane) {
                Some(values) => *values.get(index)?,
                // A discarded pixel has zeros, also in an output that the program does not declare.
                None => results.outputs.get(&Lane::KEPT)?.get(index)?.filter(|&kept| kept == 0),
            },
        }
    }

    /// How many values are held to something. Whether a fragment is kept counts only where there
    /// is nothing else.
    pub fn compared(&self) -> usize {
        let is_kept = |spot: &&Spot| matches!(spot.source, Source::Output(Lane::KEPT, _));
        let has_more = !self.spots.iter().all(|spot| is_kept(&spot));
        self.spots
            .iter()
            .filter(|spot| spot.expected.is_some() && !(has_more && is_kept(spot)))
            .count()
    }

    /// Whether a program that does nothing would be told from the first. If not, to agree with the
    /// first on this job shows nothing.
    pub fn has_evidence(&self) -> bool {
        let idle = Results::default();
        self.spots.iter().any(|spot| match spot.source {
            Source::Output(Lane::KEPT, _) => spot.expected == Some(0),
            _ => !self.agrees(spot, self.read(spot, &idle)),
        })
    }

    /// Stops comparing the values that are undefined in `results`.
    pub fn allow_undefined(&mut self, results: &Results) {
        for index in 0..self.spots.len() {
            let is_defined = self.read(&self.spots[index], results).is_some();
            if !is_defined {
                self.spots[index].expected = None;
            }
        }
    }

    /// Stops comparing the values that differ between two runs of the first program.
    #[doc(hidden)]
    pub fn allow_unsteady(&mut self, [first, second]: [&Results; 2]) {
        for index in 0..self.spots.len() {
            if self.read(&self.spots[index], first) != self.read(&self.spots[index], second) {
                self.spots[index].expected = None;
            }
        }
    }

    /// Widens the tolerance of each value by how far it moves between two runs of the first
    /// program that differ only in their rounding.
    pub fn allow_drift(&mut self, runs: [&Results; 2]) {
        for index in 0..self.spots.len() {
            let values = runs.map(|results| self.read(&self.spots[index], results));
            let spot = &mut self.spots[index];
            let drift = match values {
                [a, b] if a == b => 0.0,
                [Some(a), Some(b)] => (spot.scalar.value_of(a) - spot.scalar.value_of(b)).abs(),
                _ => f64::INFINITY,
            };
            spot.slack =
                if drift.is_nan() { f64::INFINITY } else { spot.slack.max(DRIFT_FACTOR * drift) };
        }
    }

    fn agrees(&self, spot: &Spot, found: Option<u64>) -> bool {
        let (expected, found) = match (spot.expected, found) {
            (Some(expected), Some(found)) if expected != found => (expected, found),
            (Some(_), None) => return spot.slack.is_infinite(),
            _ => return true,
        };
        let [a, b] = [expected, found].map(|bits| spot.scalar.value_of(bits));
        let allowed = match self.tolerance {
            _ if (a.is_nan() && b.is_nan()) || spot.slack.is_infinite() => return true,
            Tolerance::Relative(share) if spot.scalar.is_float() => {
                let share = if spot.scalar.width == 16 { share.max(1.0 / 128.0) } else { share };
                share * a.abs().max(b.abs()).max(1.0)
            }
            _ if spot.slack == 0.0 => return false,
            _ => 0.0,
        };
        (a - b).is_finite() && (a - b).abs() <= allowed + spot.slack
    }

    /// The first value of `results` that is not as expected.
    pub fn mismatch(&self, results: &Results) -> Option<Mismatch> {
        let values = self.spots.iter().map(|spot| (spot, self.read(spot, results)));
        let mut wrong = values.filter(|&(spot, found)| !self.agrees(spot, found));
        let (spot, found) = wrong.next()?;
        let show = |bits: Option<u64>| {
            bits.map_or("undefined".into(), |bits| show_number(spot.scalar, bits))
        };
        let place = self.name(spot.source).unwrap_or_else(|| format!("{:?}", spot.source));
        Some(Mismatch {
            place,
            expected: show(spot.expected),
            found: show(found),
            count: 1 + wrong.count(),
        })
    }

    fn name(&self, source: Source) -> Option<String> {
        let mut interfaces = self.programs.iter().map(|program| program.interface());
        match source {
            Source::Memory(binding, at) => {
                let all = interfaces.flat_map(|interface| interface.used_resources());
                all.filter(|resource| resource.is_writable && resource.slot == binding.slot)
                    .find_map(|resource| {
                        let name = resource.name_of(binding);
                        let Some(image) = resource.image().and(self.job.images.get(&binding))
                        else {
                            return resource.layout()?.path_to(&name, at);
                        };
                        let format = image.format();
                        let width = image.extent(0)[0] as usize;
                        let texel = at / format.size();
                        let channel = at % format.size() / size_of(format.scalar());
                        let channel = "rgba".chars().nth(channel)?;
                        Some(format!(
                            "{name}.{channel} at texel ({}, {})",
                            texel % width,
                            texel / width
                        ))
                    })
            }
            Source::Output(lane, index) => {
                let interface = interfaces.next()?;
                let width = self.job.size[0] as usize;
                let port = interface.outputs.iter().find(|port| port.lane == lane);
                let name = port.map_or("(not discarded)".into(), ToString::to_string);
                Some(match interface.stage {
                    Stage::Fragment => {
                        format!("{name} at pixel ({}, {})", index % width, index / width)
                    }
                    _ => format!("{name} of vertex {index}"),
                })
            }
        }
    }
}

/// For each page of a buffer, whether a run has changed it. The first counts as changed, so that
/// something is compared.
fn changed_pages(binding: Binding, given: &[u8], runs: Option<[&Results; 2]>) -> Vec<bool> {
    let is_changed = |page: usize| {
        let range = page * PAGE..given.len().min((page + 1) * PAGE);
        let differs = |data: &Data| {
            data.bytes.get(range.clone()) != given.get(range.clone())
                || !data.is_all_defined(range.clone())
        };
        let Some(runs) = runs.filter(|_| page > 0) else { return true };
        runs.iter().filter_map(|results| results.memory.get(&binding)).any(differs)
    };
    (0..given.len().div_ceil(PAGE)).map(is_changed).collect()
}
