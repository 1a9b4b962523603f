//! Builds every permutation of a manifest into a folder.
//!
//! Each source is compiled and [prepared](planish_opt::PreparedShader) once for each set of defines. An output
//! is named by a digest of its contents, so equal ones share a file. A variant is built again only if the digest
//! of what it is built from is not in the index, or its files have changed.

mod index;
mod manifest;

use super::link::Files;
use super::values::{flatten, numbers};
use crate::batch::{Batch, Input, Warnings};
use crate::guarded;
use crate::optimizer::{Optimizer, Output};
pub use index::digest;
use index::{Entry, Index};
pub use manifest::Manifest;
use manifest::{Group, Variant};
use planish_frontends::{Language, possible_includes};
use planish_ir::{Error, ErrorKind, HashMap, HashSet, Result, printable};
use planish_opt::VariantBase;
use rayon::prelude::*;
use serde_json::Value;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

/// What is the same for every variant.
pub struct Builder<'b> {
    /// Each variant adds its own choices to it.
    pub optimizer: &'b Optimizer,
    /// A [digest] of all that the optimizer's outputs depend on.
    pub setup: &'b str,
    /// The only entry point to keep, where the manifest names none.
    pub entry: Option<&'b str>,
    /// Where the outputs and the index go.
    pub folder: &'b Path,
    /// Whether a warning fails a variant.
    pub warnings: Warnings,
    /// Called as each variant is done.
    pub progress: &'b (dyn Fn() + Sync),
}

/// What a run has done.
#[derive(Default)]
pub struct Summary {
    /// How many variants were built.
    pub built: usize,
    /// How many were up to date.
    pub kept: usize,
    /// How many different shaders those come to.
    pub files: usize,
    /// The errors, each with the name of its source.
    pub errors: Vec<(String, Error)>,
    /// The warnings, each once for its source.
    pub warnings: Vec<(String, String)>,
}

/// What the variants of one run share.
struct Shared {
    /// The entries of the last run whose files are intact, by what they were built from.
    fresh: HashMap<String, Entry>,
    /// The shaders that are in the folder, or are being written.
    written: Mutex<HashSet<String>>,
}

enum Outcome {
    Kept(Entry),
    Built(Entry),
}

impl Builder<'_> {
    /// A variant that fails is left out of the index, and the others go on.
    pub fn run(&self, manifest: &Manifest, batch: Batch) -> Result<Summary> {
        let old = Index::load(self.folder)?;
        let shared = self.shared(&old);
        let build = |group: &Group| self.build_group(group, &shared);
        let outcomes: Vec<_> = batch.install(|| manifest.groups.par_iter().map(build).collect())?;

        let mut summary = Summary::default();
        let mut entries = Vec::new();
        for (group, outcomes) in manifest.groups.iter().zip(outcomes) {
            for (variant, outcome) in group.variants.iter().zip(outcomes) {
                entries.extend(summary.add(&group.input, variant, outcome));
            }
        }
        summary.files = entries.iter().map(|entry| &entry.file).collect::<HashSet<_>>().len();
        let new = Index::new(entries);
        new.save(self.folder)?;
        self.remove_stale(&old, &new)?;
        Ok(summary)
    }

    fn shared(&self, old: &Index) -> Shared {
        let mut is_intact = HashMap::<&str, bool>::default();
        let mut fresh = HashMap::default();
        for entry in &old.variants {
            if *is_intact.entry(&entry.file).or_insert_with(|| entry.is_intact(self.folder)) {
                fresh.insert(entry.built_from.clone(), entry.clone());
            }
        }
        let written = fresh.values().map(|entry: &Entry| entry.file.clone()).collect();
        Shared { fresh, written: Mutex::new(written) }
    }

    fn remove_stale(&self, old: &Index, new: &Index) -> Result<()> {
        let needed: HashSet<&String> = new.variants.iter().flat_map(Entry::files).collect();
        for name in old.variants.iter().flat_map(Entry::files).filter(|name| !needed.contains(name))
        {
            let path = self.folder.join(name);
            if let Err(cause) = std::fs::remove_file(&path)
                && cause.kind() != std::io::ErrorKind::NotFound
            {
                return Err(Error::new(
                    ErrorKind::Io,
                    format!("cannot remove {}: {cause}", printable(path)),
                ));
            }
        }
        Ok(())
    }

    fn build_group(&self, group: &Group, shared: &Shared) -> Vec<Result<Outcome>> {
        let reader = self.reader(group);
        let path = group.input.path();
        let source = group.input.read().and_then(|bytes| {
            let digest = guarded(|| Ok(source_digest(&reader, &group.input, &bytes)))?;
            Ok((bytes, digest))
        });
        let prepared = OnceLock::new();
        let build = |variant: &Variant| {
            let (bytes, source_digest) = source.as_ref().map_err(Error::clone)?;
            let choices = serde_json::to_string(variant).map_err(|it| Error::with_causes(&it))?;
            let built_from = digest([self.setup, source_digest, &choices]);
            if let Some(entry) = shared.fresh.get(&built_from) {
                return Ok(Outcome::Kept(entry.clone()));
            }
            // The variants of a group have the same entry point.
            let entry = variant.entry.as_deref().or(self.entry);
            let base = prepared.get_or_init(|| reader.read_for_variants(bytes, path, entry));
            let output = self.optimize(&reader, base.as_ref().map_err(Error::clone)?, variant)?;
            self.store(&output, variant, built_from, shared).map(Outcome::Built)
        };
        let attempt = |variant| {
            let outcome = guarded(|| build(variant));
            (self.progress)();
            outcome
        };
        group.variants.par_iter().map(attempt).collect()
    }

    /// The optimizer, with the group's way of reading its source.
    fn reader(&self, group: &Group) -> Optimizer {
        let first = &group.variants[0];
        let mut options = self.optimizer.read_options().clone();
        if let Some(stage) = group.stage {
            options = options.stage(stage);
        }
        if let Some(entry) = &first.entry {
            options = options.entry(entry);
        }
        for folder in &group.include {
            options = options.include(folder);
        }
        // WGSL has overrides in place of macros, and those have defaults.
        let is_wgsl = group.input.path().and_then(Language::from_path) == Some(Language::Wgsl);
        for (name, value) in &first.defines {
            options = match value {
                Value::Bool(false) if !is_wgsl => options,
                Value::Bool(is_set) => options.define(name, u8::from(*is_set).to_string()),
                Value::String(text) => options.define(name, text),
                number => options.define(name, number.to_string()),
            };
        }
        self.optimizer.clone().source(options)
    }

    fn optimize(
        &self,
        reader: &Optimizer,
        base: &VariantBase,
        variant: &Variant,
    ) -> Result<Output> {
        let mut optimizer = reader.clone();
        for (name, value) in &variant.spec {
            optimizer = optimizer.specialize(name, numbers(name, value)?);
        }
        let mut values = Vec::new();
        for (name, value) in &variant.uniforms {
            flatten(name, value, &mut values)?;
        }
        let mut uniforms = reader.baked_uniforms().clone();
        for (name, numbers) in values {
            uniforms = uniforms.set(name, numbers);
        }
        let optimizer = optimizer.uniforms(uniforms);
        let mut shader = optimizer.specialized_from(base)?;
        optimizer.run(&mut shader, &mut |_| {})?;
        let output = optimizer.output(shader)?;
        self.warnings.check(&output.warnings)?;
        Ok(output)
    }

    fn store(
        &self,
        output: &Output,
        variant: &Variant,
        built_from: String,
        shared: &Shared,
    ) -> Result<Entry> {
        let mut contents = vec![output.bytes()];
        if let Some(preshader) = &output.preshader {
            contents.extend([preshader.bytes(), preshader.runner.layout().into()]);
        }
        contents.extend(output.side_outputs.iter().map(|side| side.bytes.clone()));
        let file = format!("{}.spv", digest(contents));

        let mut beside = Vec::new();
        if output.preshader.is_some() {
            let preshader = Files::new(file.clone().into(), None).preshader;
            beside.extend(
                [preshader.clone(), preshader.with_extension("json")]
                    .map(|it| it.display().to_string()),
            );
        }
        beside.extend(output.side_outputs.iter().map(|side| format!("{file}.{}", side.suffix)));
        // The lock is held while writing, so that no variant names a file whose write then fails.
        let mut written = shared.written.lock().unwrap_or_else(PoisonError::into_inner);
        if !written.contains(&file) {
            Files::new(self.folder.join(&file), None).write(output)?;
            written.insert(file.clone());
        }
        Ok(Entry {
            variant: variant.clone(),
            file,
            beside,
            warnings: output.warnings.clone(),
            built_from,
        })
    }
}

/// A digest of a source and of every header that it may include, under any defines.
fn source_digest(reader: &Optimizer, input: &Input, bytes: &[u8]) -> String {
    let mut parts = vec![bytes.to_vec()];
    for header in possible_includes(bytes, input.path(), reader.read_options()) {
        parts.push(Input::file(header).read().unwrap_or_default());
    }
    digest(parts)
}

impl Summary {
    fn add(&mut self, input: &Input, variant: &Variant, outcome: Result<Outcome>) -> Option<Entry> {
        let (entry, count) = match outcome {
            Ok(Outcome::Built(entry)) => (entry, &mut self.built),
            Ok(Outcome::Kept(entry)) => (entry, &mut self.kept),
            Err(error) => {
                let kind = error.kind();
                let label = variant.label();
                let error = if label.is_empty() {
                    error
                } else {
                    error.within(kind, format_args!("with {label}"))
                };
                self.errors.push((input.name(), error));
                return None;
            }
        };
        *count += 1;
        for warning in &entry.warnings {
            let warning = (input.name(), warning.clone());
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Some(entry)
    }
}
