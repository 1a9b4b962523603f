//! Writes a module of many entry points a few at a time. naga's writer of MSL names the whole module
//! again for each entry point, which would take quadratic time.

use super::super::SourceLanguage;
use naga::back::msl;
use planish_ir::{Error, HashSet, Result};

const BATCH: usize = 32;

/// The text, and the name in it of each entry point.
type Output = (String, Vec<String>);

pub fn write(
    module: &naga::Module,
    info: &naga::valid::ModuleInfo,
    options: &msl::Options,
    pipeline: &msl::PipelineOptions,
) -> Result<Output> {
    if module.entry_points.len() > BATCH
        && let Some(output) = in_batches(module, options, pipeline)
    {
        return Ok(output);
    }
    whole(module, info, options, pipeline)
}

fn whole(
    module: &naga::Module,
    info: &naga::valid::ModuleInfo,
    options: &msl::Options,
    pipeline: &msl::PipelineOptions,
) -> Result<Output> {
    let (text, reflection) = msl::write_string(module, info, options, pipeline)
        .map_err(|error| Error::with_causes(&error))?;
    let names = reflection.entry_point_names.into_iter().collect::<Result<_, _>>();
    Ok((text, names.map_err(|error| Error::with_causes(&error))?))
}

/// Nothing, if the batches disagree on the text before their entry points, or give two things one name.
fn in_batches(
    module: &naga::Module,
    options: &msl::Options,
    pipeline: &msl::PipelineOptions,
) -> Option<Output> {
    let mut part = module.clone();
    let entry_points = std::mem::take(&mut part.entry_points);
    let write_part = |part: &naga::Module| {
        whole(part, &super::validate(part, SourceLanguage::Msl).ok()?, options, pipeline).ok()
    };
    let (shared, _) = write_part(&part)?;
    let mut text = shared.clone();
    let mut names = Vec::new();
    let mut helpers = HashSet::default();
    let mut declared = HashSet::default();
    for batch in entry_points.chunks(BATCH) {
        part.entry_points = batch.to_vec();
        let (written, batch_names) = write_part(&part)?;
        // Each batch defines the helper functions that it is the first in its text to need.
        for item in written.strip_prefix(&shared)?.split_inclusive("\n}\n") {
            let is_helper = item.trim_start().lines().next()?.contains(" naga_");
            if !is_helper || helpers.insert(item.trim_start().to_owned()) {
                text += item;
            }
        }
        let structs = written[shared.len()..]
            .lines()
            .filter_map(|line| line.strip_prefix("struct ")?.split(' ').next());
        if !structs
            .chain(batch_names.iter().map(String::as_str))
            .all(|name| declared.insert(name.to_owned()))
        {
            return None;
        }
        names.extend(batch_names);
    }
    Some((text, names))
}
