//! Runs naga's writer for each language, rewrites what that cannot say, and tells the host in a
//! comment what it must supply.

mod glsl;
mod hlsl;
mod hlsl_text;
mod msl;
mod msl_batches;
mod wgsl;

use super::{SourceLanguage, lacks};
pub use glsl::binding_in_glsl_name;
use naga::valid::{ModuleInfo, ValidationError, ValidationFlags, Validator};
use naga::{GlobalVariable, Handle, MemoryDecorations, Module, ResourceBinding, WithSpan};
use planish_ir::{HashMap, HashSet, Result};
use std::collections::{BTreeMap, BTreeSet};

/// What the shader has that naga's module does not.
#[derive(Default)]
pub struct Extras {
    /// The text for each [marked](super::markers) statement.
    pub statements: Vec<&'static str>,
    /// GLSL's `#extension` and `#pragma` lines.
    pub directives: BTreeSet<&'static str>,
    /// The images that are coherent or volatile.
    pub image_qualifiers: BTreeMap<ResourceBinding, MemoryDecorations>,
    /// Each sampler that has left its texture's binding, with that binding.
    pub moved_samplers: BTreeMap<ResourceBinding, ResourceBinding>,
    /// For each entry point, the ids of the specialization constants that are sides of its workgroup.
    pub workgroup_ids: Vec<[Option<u32>; 3]>,
    /// For each shared variable, the id of the override that is its length.
    pub shared_length_ids: Vec<Option<u32>>,
}

/// A valid module of naga's, and what goes with it.
pub struct Shader<'s> {
    pub module: &'s Module,
    pub info: ModuleInfo,
    pub extras: &'s Extras,
}

/// What one language's writer gives.
struct Written {
    text: String,
    /// The name in the text of each entry point, in a language where that is the host's concern.
    entry_names: Vec<String>,
    /// What the host must supply or know, a line each.
    notes: Vec<String>,
}

pub fn validate(
    module: &Module,
    language: SourceLanguage,
) -> Result<ModuleInfo, Box<WithSpan<ValidationError>>> {
    let capabilities = match language {
        SourceLanguage::Wgsl => naga::back::wgsl::supported_capabilities(),
        SourceLanguage::Glsl => naga::back::glsl::supported_capabilities(),
        SourceLanguage::Hlsl => naga::back::hlsl::supported_capabilities(),
        SourceLanguage::Msl => naga::back::msl::supported_capabilities(),
    };
    Validator::new(ValidationFlags::all(), capabilities).validate(module)
}

pub fn write(
    shader: &Shader,
    language: SourceLanguage,
    warnings: &mut Vec<String>,
) -> Result<String> {
    let Written { text, entry_names, mut notes } = match language {
        SourceLanguage::Wgsl => wgsl::write(shader),
        SourceLanguage::Glsl => glsl::write(shader, warnings),
        SourceLanguage::Hlsl => hlsl::write(shader, warnings),
        SourceLanguage::Msl => msl::write(shader),
    }?;
    let wanted = shader.module.entry_points.iter().map(|entry| entry.name.as_str());
    let (text, renamed) = restore_names(text, wanted.zip(entry_names).collect());
    for (wanted, written) in renamed {
        warnings.push(format!("the entry point `{wanted}` is named `{written}`"));
        notes.push(format!("The entry point {} is named `{written}`.", quoted(wanted)));
    }
    Ok(if notes.is_empty() {
        text
    } else {
        format!("// What the host must supply:\n//   {}\n{text}", notes.join("\n//   "))
    })
}

impl<'s> Shader<'s> {
    /// The resources, in the order of their sets and bindings.
    fn resources(&self) -> Vec<Resource<'s>> {
        let resource = |(handle, variable): (_, &'s GlobalVariable)| {
            let (element, count) = match self.module.types[variable.ty].inner {
                naga::TypeInner::BindingArray { base, size: naga::ArraySize::Constant(len) } => {
                    (base, Count::Array(len.get()))
                }
                naga::TypeInner::BindingArray { base, .. } => (base, Count::Unbounded),
                _ => (variable.ty, Count::One),
            };
            Some(Resource {
                handle,
                variable,
                place: variable.binding?,
                element: &self.module.types[element].inner,
                count,
            })
        };
        let mut all: Vec<_> = self.module.global_variables.iter().filter_map(resource).collect();
        all.sort_by_key(|resource| resource.place);
        all
    }

    fn push_constants(&self) -> Option<Handle<GlobalVariable>> {
        self.module
            .global_variables
            .fetch_if(|variable| variable.space == naga::AddressSpace::Immediate)
    }

    /// Whether any entry point takes this built-in.
    fn reads(&self, is_wanted: impl Fn(naga::BuiltIn) -> bool) -> bool {
        let mut arguments =
            self.module.entry_points.iter().flat_map(|entry| &entry.function.arguments);
        arguments.any(|argument| matches!(argument.binding, Some(naga::Binding::BuiltIn(built_in)) if is_wanted(built_in)))
    }

    /// Whether any entry point has such an output.
    fn has_output(&self, is_wanted: impl Fn(&naga::Binding) -> bool) -> bool {
        let entries = self.module.entry_points.iter();
        let mut results = entries.filter_map(|entry| entry.function.result.as_ref());
        results.any(|result| match &self.module.types[result.ty].inner {
            naga::TypeInner::Struct { members, .. } => {
                members.iter().any(|member| member.binding.as_ref().is_some_and(&is_wanted))
            }
            _ => result.binding.as_ref().is_some_and(&is_wanted),
        })
    }

    /// The line of the binding map that says where the language finds a resource.
    fn note(&self, resource: &Resource, place: impl std::fmt::Display) -> String {
        let name = resource.variable.name.as_deref().map_or("A resource".into(), quoted);
        let original = self.extras.moved_samplers.get(&resource.place).unwrap_or(&resource.place);
        format!("{name} (set {}, binding {}): {place}.", original.group, original.binding)
    }
}

struct Resource<'s> {
    handle: Handle<GlobalVariable>,
    variable: &'s GlobalVariable,
    place: ResourceBinding,
    /// The type of one descriptor.
    element: &'s naga::TypeInner,
    count: Count,
}

#[derive(Clone, Copy, PartialEq)]
enum Count {
    One,
    Array(u32),
    Unbounded,
}

impl Resource<'_> {
    fn is_sampler(&self) -> bool {
        matches!(self.element, naga::TypeInner::Sampler { .. })
    }

    fn storage_format(&self) -> Option<naga::StorageFormat> {
        match *self.element {
            naga::TypeInner::Image { class: naga::ImageClass::Storage { format, .. }, .. } => {
                Some(format)
            }
            _ => None,
        }
    }

    fn is_writable(&self) -> bool {
        matches!(self.variable.space, naga::AddressSpace::Storage { access } if access.contains(naga::StorageAccess::STORE))
            || self.storage_format().is_some()
    }
}

/// A name for a comment, with nothing in it that could end the line.
fn quoted(name: &str) -> String {
    format!("`{}`", name.escape_default())
}

fn slot(number: usize) -> Result<u8> {
    number.try_into().map_err(|_| lacks("a resource that would need a number above 255"))
}

/// Each piece of `text`, as its last identifier and the sign after that.
fn pieces(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_sign = |c: char| !(c.is_alphanumeric() || c == '_');
    text.split_inclusive(is_sign)
        .map(move |piece| piece.split_at(piece.trim_end_matches(is_sign).len()))
}

/// naga puts a `_` after a name that ends in a digit, to keep it from those that it numbers. This takes
/// it off the entry points where the name is free. It returns the pairs of names that still differ.
fn restore_names(text: String, mut names: Vec<(&str, String)>) -> (String, Vec<(&str, String)>) {
    names.retain(|(wanted, written)| wanted != written);
    if names.is_empty() {
        return (text, names);
    }
    let words: HashSet<&str> = pieces(&text).map(|(word, _)| word).collect();
    let (free, taken): (Vec<_>, Vec<_>) = names.into_iter().partition(|(wanted, written)| {
        written.strip_suffix('_') == Some(wanted)
            && wanted.ends_with(|c: char| c.is_ascii_digit())
            && !words.contains(wanted)
    });
    let restored: HashMap<&str, &str> =
        free.iter().map(|(wanted, written)| (written.as_str(), *wanted)).collect();
    let renamed =
        pieces(&text).flat_map(|(word, sign)| [restored.get(word).copied().unwrap_or(word), sign]);
    (renamed.collect(), taken)
}
