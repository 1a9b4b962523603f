//! Joins the saved results of shards.

use super::results::{ReportOptions, Results};
use super::saved::Saved;
use super::schema::{Contender, Header, Row};
use crate::batch::Shard;
use planish_ir::{Error, Result, printable};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// Adds up files that [`Rows::write_json`](super::Rows::write_json) has written for different
/// shaders. The counts come out as those of a single run.
#[derive(Debug)]
pub struct Merge {
    first: PathBuf,
    results: Results,
    shader_names: HashSet<String>,
}

impl Merge {
    /// Starts with the results in one file.
    pub fn new(first: impl AsRef<Path>, options: ReportOptions) -> Result<Merge> {
        let Saved { header, shaders } = Saved::read(first.as_ref())?;
        let mut merge = Merge {
            first: first.as_ref().into(),
            results: Results::new(header, options),
            shader_names: HashSet::new(),
        };
        merge.add_rows(shaders);
        Ok(merge)
    }

    /// Adds another file. It is an error, and nothing is added, if the file was measured in another
    /// way than the first or has a shader of an earlier file.
    pub fn add(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let Saved { header, shaders } = Saved::read(path.as_ref())?;
        let sum = &mut self.results.header;
        if let Some(difference) = difference(sum, &header) {
            let first = printable(&self.first);
            return Err(Error::input(format!(
                "these results come of {difference} than those of {first}"
            )));
        }
        if let Some(row) = shaders.iter().find(|row| self.shader_names.contains(&row.name)) {
            return Err(Error::input(format!(
                "`{}` is in an earlier file too, and would count twice",
                row.name
            )));
        }
        sum.unread = sum.unread.saturating_add(header.unread);
        sum.shards.extend(&header.shards);
        for (sum, more) in sum.pipelines.iter_mut().zip(&header.pipelines) {
            sum.totals.add(&more.totals);
        }
        self.add_rows(shaders);
        Ok(())
    }

    /// A warning, if the files so far are shards and some are missing.
    pub fn warning(&self) -> Option<String> {
        let shards = &self.results.header.shards;
        let count = shards.first()?.count;
        let missing = (1..=count).find(|&index| !shards.contains(&Shard { index, count }))?;
        Some(format!(
            "only {} of {count} shards are here; the first that is missing is {missing}",
            shards.len()
        ))
    }

    /// The sum of the files.
    pub fn finish(self) -> Results {
        self.results
    }

    fn add_rows(&mut self, rows: Vec<Row>) {
        for row in rows {
            self.shader_names.insert(row.name.clone());
            self.results.add_row(row);
        }
    }
}

/// Why two results cannot be added.
fn difference(a: &Header, b: &Header) -> Option<&'static str> {
    let setup = |own: &Contender| (own.label(), own.text.clone(), own.settings.clone());
    if a.pipelines.iter().map(setup).ne(b.pipelines.iter().map(setup)) {
        Some("other pipelines or settings")
    } else if a.repeats != b.repeats {
        Some("another number of repeats")
    } else if a.device != b.device {
        Some("another device")
    } else if a.gpu != b.gpu {
        Some("another GPU")
    } else if a.version != b.version {
        Some("another version of Planish")
    } else if let (Some(a), Some(b)) = (a.shards.first(), b.shards.first())
        && a.count != b.count
    {
        Some("another number of shards")
    } else {
        None
    }
}
