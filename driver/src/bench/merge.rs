//! Joins the saved results of shards.

use super::baseline::Baseline;
use super::results::{ReportOptions, Results};
use super::saved::Saved;
use super::schema::{Contender, Header, Row};
use crate::batch::Shard;
use planish_ir::{Error, Result, printable};
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

/// Adds up files that [`Rows::write_json`](super::Rows::write_json) has written for different
/// shaders. The counts come out as those of a single run.
#[derive(Debug)]
pub struct Merge {
    /// What messages call the first results.
    first_name: String,
    /// Their header, which all others must match.
    first: Header,
    results: Results,
    shader_names: HashSet<String>,
    baseline: Option<Arc<Baseline>>,
}

impl Merge {
    /// Starts with the results in one file. If the options [keep the
    /// passes](ReportOptions::keep_passes), it must have them.
    pub fn new(first: impl AsRef<Path>, options: ReportOptions) -> Result<Merge> {
        let saved = Saved::read(first.as_ref())?;
        Merge::start(printable(first.as_ref()), saved, options, None)
    }

    /// Adds another file. It is an error, and nothing is added, if the file was measured in another
    /// way than the first or has a shader of an earlier file.
    pub fn add(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.add_saved(Saved::read(path.as_ref())?)
    }

    fn start(
        first_name: String,
        Saved { header, shaders }: Saved,
        options: ReportOptions,
        baseline: Option<Arc<Baseline>>,
    ) -> Result<Merge> {
        if options.keeps_passes && !header.has_passes {
            return Err(Error::input("these results lack the work of each pass on each shader")
                .with_help("measure them with --tidy"));
        }
        let results = Results::new(header.clone(), options, baseline.clone())?;
        let shader_names = HashSet::new();
        let mut merge = Merge { first_name, first: header, results, shader_names, baseline };
        merge.add_rows(shaders);
        Ok(merge)
    }

    fn add_saved(&mut self, Saved { header, shaders }: Saved) -> Result<()> {
        if let Some(difference) = difference(&self.first, &header) {
            let first = &self.first_name;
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
        let sum = &mut self.results.header;
        sum.unread = sum.unread.saturating_add(header.unread);
        sum.shards.extend(&header.shards);
        sum.cpus.extend(header.cpus);
        sum.cpus.sort();
        sum.cpus.dedup();
        self.results.add_totals(header.pipelines.iter().map(|contender| &contender.totals));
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

/// For results that arrive from other processes as JSON, and are compared with a baseline here.
#[doc(hidden)]
impl Merge {
    /// Starts with results that have no shaders.
    pub fn of_json(
        json: &str,
        options: ReportOptions,
        baseline: Option<Baseline>,
    ) -> Result<Merge> {
        Merge::start(
            "the first worker".into(),
            Saved::parse(json)?,
            options,
            baseline.map(Arc::new),
        )
    }

    /// Where the baseline was set up in another way.
    pub fn baseline_warnings(&self) -> Vec<String> {
        self.results.baseline_warnings()
    }

    /// Returns the name of each shader that the baseline has with other contents, and the warning.
    pub fn add_json(&mut self, json: &str) -> Result<Vec<(String, String)>> {
        let saved = Saved::parse(json)?;
        let mut warnings = Vec::new();
        for Row { name, input, sha256, .. } in &saved.shaders {
            if let (Some(baseline), Some(sha256)) = (&self.baseline, sha256)
                && let Some(warning) = baseline.warning_about(name, *input, sha256)
            {
                warnings.push((name.clone(), warning));
            }
        }
        self.add_saved(saved)?;
        Ok(warnings)
    }

    /// Counts an input of which no process has results.
    pub fn add_unread(&mut self) {
        self.results.header.unread += 1;
    }
}

/// Why two results cannot be added.
fn difference(a: &Header, b: &Header) -> Option<&'static str> {
    let setup = |own: &Contender| (own.label(), own.text.clone(), own.settings.clone());
    let version = |own: &Contender| own.version.clone();
    if a.format != b.format {
        Some("another version of the format")
    } else if a.pipelines.iter().map(setup).ne(b.pipelines.iter().map(setup)) {
        Some("other pipelines or settings")
    } else if a.pipelines.iter().map(version).ne(b.pipelines.iter().map(version)) {
        Some("another version of a peer")
    } else if a.seed != b.seed {
        Some("another seed")
    } else if a.has_passes != b.has_passes {
        Some("another choice of --tidy")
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
