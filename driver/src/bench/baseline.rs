//! The results of an earlier benchmark, as contenders of a new one.

use super::saved::Saved;
use super::schema::{Contender, Details, Header, Kind, Row, Size, Totals};
use planish_ir::{Error, Result};
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

/// The results of an earlier benchmark, to compare a new one with. It holds all its rows in memory.
#[derive(Debug)]
pub struct Baseline {
    header: Header,
    rows: HashMap<String, Row>,
}

impl Baseline {
    /// Reads a file that [`Rows::write_json`](super::Rows::write_json) has written.
    pub fn load(path: impl AsRef<Path>) -> Result<Baseline> {
        let Saved { header, shaders } = Saved::read(path.as_ref())?;
        let mut rows = HashMap::new();
        for mut row in shaders {
            for details in &mut row.details {
                details.passes = Vec::new();
            }
            rows.insert(row.name.clone(), row);
        }
        Ok(Baseline { header, rows })
    }

    /// A warning, if it has a shader of this name with other contents. Where it has no hashes, only
    /// another size shows that.
    pub(super) fn warning_about(&self, name: &str, size: Size, sha256: &str) -> Option<String> {
        let saved = self.rows.get(name)?;
        let differs = match &saved.sha256 {
            Some(saved) => saved != sha256,
            None => saved.input.bytes != size.bytes,
        };
        differs.then(|| "the baseline has this shader with other contents".into())
    }
}

/// The pipelines of a baseline that take part in a new benchmark.
#[derive(Debug)]
pub struct Selection {
    baseline: Arc<Baseline>,
    indices: Vec<usize>,
}

impl Selection {
    /// The saved pipelines that have the name of one in `new`, or else the first. It is an error if
    /// their estimates are for another chip, or from another driver.
    pub fn new(baseline: Arc<Baseline>, new: &Header) -> Result<Selection> {
        if let (Some(saved), Some(gpu)) = (&baseline.header.gpu, &new.gpu)
            && saved != gpu
        {
            let message = format!("the baseline's estimates are for {saved}, and not for {gpu}");
            return Err(Error::input(message));
        }
        let mut indices = Vec::new();
        for (index, saved) in baseline.header.pipelines.iter().enumerate() {
            if saved.is_whole_pipeline() && new.has_pipeline(&saved.name) {
                indices.push(index);
            }
        }
        if indices.is_empty() {
            indices.push(0);
        }
        Ok(Selection { baseline, indices })
    }

    /// The saved pipelines, with no totals yet.
    pub fn contenders(&self) -> impl Iterator<Item = Contender> {
        self.indices.iter().map(|&index| Contender {
            kind: Kind::Saved,
            totals: Totals::default(),
            ..self.baseline.header.pipelines[index].clone()
        })
    }

    /// Where `new` is set up otherwise than the saved pipelines that it is compared with.
    pub fn warnings(&self, new: &Header) -> Vec<String> {
        let old = &self.baseline.header;
        let mut warnings = Vec::new();
        for saved in self.contenders() {
            for pipeline in new.pipelines.iter().filter(|it| new.compares_with_saved(it, &saved)) {
                if !has_same_settings(old.format, &saved.settings, &pipeline.settings) {
                    warnings.push(format!(
                        "`{}` has the settings \"{}\", and `{}` of the baseline had \"{}\"",
                        pipeline.name, pipeline.settings, saved.name, saved.settings
                    ));
                }
            }
        }
        if !old.cpus.is_empty() && old.cpus != new.cpus {
            let [old, new] = [old, new].map(|header| header.cpus.join(" and "));
            warnings.push(format!("the baseline was timed on {old}, and not on {new}"));
        }
        if let (Some(old), Some(new)) = (&old.device, &new.device)
            && old != new
        {
            warnings.push(format!("the baseline ran its outputs on {old}, and not on {new}"));
        }
        warnings
    }

    /// Adds what each saved pipeline made of the shader of `row`, and returns that as totals.
    pub fn extend(&self, row: &mut Row, repeats: usize) -> Vec<Totals> {
        let saved = self.baseline.rows.get(&row.name);
        let mut all = Vec::new();
        for &index in &self.indices {
            let figures = saved.and_then(|saved| saved.results[index]);
            let details = saved.and_then(|saved| saved.details.get(index));
            row.results.push(figures);
            row.details.push(details.map_or_else(Details::default, Details::clone));
            all.push(match figures {
                Some(figures) => Totals::from_figures(row.input, &figures, repeats),
                None => Totals::default(),
            });
        }
        all
    }
}

/// Format 1 has only the target, fast math, whether uniforms are baked, and the rules. Those come first.
fn has_same_settings(format: u32, saved: &str, new: &str) -> bool {
    match new.strip_prefix(saved) {
        Some(rest) if format == 1 => {
            !rest.starts_with(", with") && (rest.is_empty() || rest.starts_with(", "))
        }
        _ => saved == new,
    }
}
