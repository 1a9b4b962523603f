//! Results that were saved: a baseline to compare with, and shards to merge.

use super::results::{Contender, Figures, Header, Kind, Saved, Totals};
use super::sink::{Reports, Sink};
use crate::report::Stop;
use crate::shard::Shard;
use crate::warnings::Warnings;
use planish::Error;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

fn read(path: &Path) -> Result<Saved, Stop> {
    Saved::read(path).map_err(|error| Stop::in_file(&path.to_string_lossy(), &error))
}

#[derive(Default)]
pub struct Baseline {
    pub contenders: Vec<Contender>,
    rows: HashMap<String, Vec<Option<Figures>>>,
}

impl Baseline {
    /// Takes the saved pipelines that have the name of one of `own`, or else the first.
    pub fn read(path: &Path, own: &[Contender]) -> Result<Baseline, Stop> {
        let Saved { header: Header { pipelines, .. }, shaders } = read(path)?;
        let matches = |&index: &usize| {
            pipelines[index].kind == Kind::Pipeline
                && own.iter().any(|own| own.name == pipelines[index].name)
        };
        let kept = Some((0..pipelines.len()).filter(matches).collect::<Vec<_>>())
            .filter(|kept| !kept.is_empty())
            .unwrap_or(vec![0]);
        let saved = |&index: &usize| Contender {
            kind: Kind::Saved,
            totals: Totals::default(),
            ..pipelines[index].clone()
        };
        let rows = shaders
            .into_iter()
            .map(|row| (row.name, kept.iter().map(|&index| row.results[index]).collect()));
        Ok(Baseline { contenders: kept.iter().map(saved).collect(), rows: rows.collect() })
    }

    /// What each of its pipelines made of a shader.
    pub fn figures(&self, name: &str) -> Vec<Option<Figures>> {
        self.rows.get(name).cloned().unwrap_or_else(|| vec![None; self.contenders.len()])
    }
}

/// Why two results cannot be added.
fn mismatch(a: &Header, b: &Header) -> Option<&'static str> {
    let pipelines = |header: &Header| -> Vec<_> {
        header
            .pipelines
            .iter()
            .map(|own| (own.label(), own.text.clone(), own.settings.clone()))
            .collect()
    };
    let counts = a.shards.first().zip(b.shards.first());
    let differences = [
        (pipelines(a) != pipelines(b), "other pipelines or settings"),
        (a.repeats != b.repeats, "another number of repeats"),
        (a.device != b.device, "another device"),
        (a.version != b.version, "another version of Planish"),
        (counts.is_some_and(|(a, b)| a.count != b.count), "another number of shards"),
    ];
    differences.into_iter().find(|difference| difference.0).map(|difference| difference.1)
}

pub fn merge<'r>(
    paths: &[PathBuf],
    reports: &'r Reports,
    warnings: Warnings,
) -> Result<Option<Sink<'r>>, Stop> {
    let (mut merged, mut names) = (None::<Sink>, HashSet::new());
    for path in paths {
        let (Saved { header, shaders }, refuse) =
            (read(path)?, |why| Stop::in_file(&path.to_string_lossy(), &Error::input(why)));
        if let Some(Sink { header: sum, .. }) = &mut merged {
            if let Some(what) = mismatch(sum, &header) {
                return Err(refuse(format!(
                    "these results come of {what} than those of {}",
                    crate::report::printable(&paths[0])
                )));
            }
            sum.unread = sum.unread.saturating_add(header.unread);
            sum.shards.extend(&header.shards);
            sum.pipelines
                .iter_mut()
                .zip(&header.pipelines)
                .for_each(|(sum, more)| sum.totals.add(&more.totals));
        }
        let sink = merged.get_or_insert_with(|| Sink::new(reports, header));
        if let Some(row) = shaders.iter().find(|row| names.contains(&row.name)) {
            return Err(refuse(format!(
                "`{}` is in an earlier file too, and would count twice",
                row.name
            )));
        }
        names.extend(shaders.iter().map(|row| row.name.clone()));
        shaders.into_iter().for_each(|row| sink.add(row));
    }
    if let Some(shards) = merged.as_ref().map(|sink| &sink.header.shards)
        && let Some(&Shard { count, .. }) = shards.first()
        && let Some(index) = (1..=count).find(|&index| !shards.contains(&Shard { index, count }))
    {
        let message = format!(
            "only {} of {count} shards are here; the first that is missing is {index}",
            shards.len()
        );
        warnings.tell("--merge", &[message]).map_err(|error| Stop::in_file("--merge", &error))?;
    }
    Ok(merged)
}
