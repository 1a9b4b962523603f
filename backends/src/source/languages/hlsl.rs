//! HLSL, where a binding is a register and a set is a space.

use super::super::formats::format_name;
use super::super::lacks;
use super::super::markers::{self, Declaration, Marker};
use super::hlsl_text::{self, IF_SPIRV};
use super::{Count, Resource, Shader, Written, slot};
use naga::back::hlsl;
use naga::{AddressSpace, Binding, BuiltIn, MemoryDecorations, TypeInner};
use planish_ir::{Error, HashMap, Result};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Register {
    class: char,
    number: u32,
    space: u32,
}

impl Register {
    /// The one that a line declares with `register(t1)` or `register(t1, space2)`.
    fn declared_by(line: &str) -> Option<Register> {
        let inside = line.split_once(" : register(")?.1.split_once(')')?.0;
        let (first, space) = inside.split_once(", space").unwrap_or((inside, "0"));
        Some(Register {
            class: first.chars().next()?,
            number: first[1..].parse().ok()?,
            space: space.parse().ok()?,
        })
    }
}

impl std::fmt::Display for Register {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{} in space {}", self.class, self.number, self.space)
    }
}

fn class_of(resource: &Resource) -> char {
    match resource.variable.space {
        AddressSpace::Uniform => 'b',
        _ if resource.is_sampler() => 's',
        _ if resource.is_writable() => 'u',
        _ => 't',
    }
}

/// The register of each resource. An array takes one for each element. A resource that it would cover
/// moves past all others of its space.
fn allocate(resources: &[Resource]) -> Result<Vec<Register>> {
    let width = |resource: &Resource| if let Count::Array(len) = resource.count { len } else { 1 };
    let mut ends = HashMap::<u32, u32>::default();
    for resource in resources {
        let end = ends.entry(resource.place.group).or_default();
        *end = resource.place.binding.saturating_add(width(resource)).max(*end);
    }
    // For each class of a space, the last resource that stayed, and the first register after it.
    let mut covered = HashMap::<(char, u32), (&Resource, Register, u32)>::default();
    let mut registers = Vec::<Register>::new();
    for resource in resources {
        let mut register = Register {
            class: class_of(resource),
            number: resource.place.binding,
            space: resource.place.group,
        };
        match covered.get(&(register.class, register.space)) {
            // No entry point uses both, or naga would have refused them.
            Some((earlier, shared, _)) if earlier.place == resource.place => register = *shared,
            Some((earlier, ..)) if earlier.count == Count::Unbounded => {
                let error = lacks(
                    "an array of textures or samplers with no length, before another of its register class",
                );
                return Err(error.with_help("give the array a length, or a set of its own"));
            }
            Some(&(_, _, free)) if register.number < free => {
                let end = ends.entry(register.space).or_default();
                register.number = std::mem::replace(end, end.saturating_add(width(resource)));
            }
            _ => {
                let free = register.number.saturating_add(width(resource));
                covered.insert((register.class, register.space), (resource, register, free));
            }
        }
        registers.push(register);
    }
    // An open array covers all that follows it, so nothing may have moved past one.
    let is_past_open_array = |(resource, register): (&Resource, &Register)| {
        let is_covered = |other: (&Resource, &Register)| {
            (other.1.class, other.1.space) == (register.class, register.space)
                && other.1.number > register.number
        };
        resource.count == Count::Unbounded && resources.iter().zip(&registers).any(is_covered)
    };
    if resources.iter().zip(&registers).any(is_past_open_array) {
        Err(lacks("arrays of textures or samplers whose registers overlap"))
    } else {
        Ok(registers)
    }
}

pub fn write(shader: &Shader, warnings: &mut Vec<String>) -> Result<Written> {
    let resources = shader.resources();
    let registers = allocate(&resources)?;
    let target = |register: Register| -> Result<_> {
        Ok(hlsl::BindTarget {
            space: slot(register.space as usize)?,
            register: register.number,
            ..Default::default()
        })
    };
    let mut notes = Vec::new();
    let mut binding_map = hlsl::BindingMap::default();
    for (resource, &register) in resources.iter().zip(&registers) {
        if binding_map
            .insert(resource.place, target(register)?)
            .is_some_and(|earlier| earlier.register != register.number)
        {
            return Err(lacks(
                "resources that share a binding, beside an array of textures or samplers",
            ));
        }
        notes.push(match resource.count {
            Count::One => shader.note(resource, register),
            Count::Array(len) => {
                shader.note(resource, format_args!("{len} registers from {register}"))
            }
            Count::Unbounded => {
                shader.note(resource, format_args!("all registers from {register}"))
            }
        });
        if register.number != resource.place.binding {
            let name = resource.variable.name.as_deref().unwrap_or("a resource");
            warnings.push(format!(
                "`{name}` moves to {register}, since an array takes a register for each element"
            ));
        }
    }
    let after_set_zero = resources
        .iter()
        .filter(|resource| resource.place.group == 0)
        .map(|resource| resource.place.binding.saturating_add(1));
    let push_constants =
        Register { class: 'b', number: after_set_zero.max().unwrap_or(0), space: 0 };
    if shader.push_constants().is_some() {
        notes.push(format!("The push constants: {push_constants}."));
    }
    notes.extend(built_in_notes(shader));

    let options = hlsl::Options {
        shader_model: hlsl::ShaderModel::V6_2,
        binding_map,
        immediates_target: Some(target(push_constants)?),
        zero_initialize_workgroup_memory: false,
        restrict_indexing: false,
        force_loop_bounding: false,
        ..Default::default()
    };
    let mut text = String::new();
    let reflection = hlsl::Writer::new(&mut text, &options, &Default::default())
        .write(shader.module, &shader.info, None)
        .map_err(|error| Error::with_causes(&error))?;
    let entry_names = reflection.entry_point_names.into_iter().collect::<Result<_, _>>();

    let by_register: HashMap<Register, &Resource> = registers.into_iter().zip(&resources).collect();
    let text = hlsl_text::repair(&text, |number, space| {
        let resource = by_register.get(&Register { class: 's', number, space })?;
        Some((resource.count, matches!(resource.element, TypeInner::Sampler { comparison: true })))
    });
    let has_second_source =
        shader.has_output(|output| matches!(output, Binding::Location { blend_src: Some(1), .. }));
    let mut text: String = text
        .split_inclusive('\n')
        .map(|line| rewritten(shader, &by_register, has_second_source, line))
        .collect();
    if text.contains("VK_LOCATION(") {
        let macros = format!(
            "{IF_SPIRV}\n#define VK_LOCATION(n) [[vk::location(n)]]\n#else\n#define VK_LOCATION(n)\n#endif\n"
        );
        text.insert_str(0, &macros);
    }
    Ok(Written {
        text,
        entry_names: entry_names.map_err(|error| Error::with_causes(&error))?,
        notes,
    })
}

fn built_in_notes(shader: &Shader) -> Vec<String> {
    let mut notes = Vec::new();
    if shader.reads(|built_in| matches!(built_in, BuiltIn::VertexIndex | BuiltIn::InstanceIndex)) {
        notes.push("Draws whose base vertex and first instance are zero, since HLSL's indices leave them out.".into());
    }
    if shader.reads(|built_in| matches!(built_in, BuiltIn::Position { .. })) {
        notes.push("A pixel's position with Direct3D's w. For Vulkan, compile with -fvk-use-dx-position-w.".into());
    }
    notes
}

fn rewritten(
    shader: &Shader,
    resources: &HashMap<Register, &Resource>,
    has_second_source: bool,
    line: &str,
) -> String {
    if let Some(Declaration { indent, ty, name, value, marker }) = markers::parse(line) {
        return match marker {
            Marker::Precise => {
                format!("{indent}precise {}", line.trim_start().trim_start_matches("const "))
            }
            Marker::Statement(index) => format!("{indent}{}\n", shader.extras.statements[index]),
            Marker::OneChannel => format!(
                "{indent}{} {name} = {};\n",
                ty.trim_end_matches('4'),
                value.trim_end_matches("yzw")
            ),
            Marker::Constant(id) => {
                let ty = ty.trim_start_matches("static ");
                // The default must be a literal, which naga may have put in a conversion.
                let literal =
                    value.split_once('(').map_or(value, |(_, inside)| inside.trim_end_matches(')'));
                format!(
                    "{IF_SPIRV}\n[[vk::constant_id({id})]] {ty} {name} = {literal};\n#else\n{line}#endif\n"
                )
            }
        };
    }
    if let Some(resource) =
        Register::declared_by(line).and_then(|register| resources.get(&register))
        && let Some(format) = resource.storage_format().filter(|_| line.starts_with("RWTexture"))
    {
        let qualifiers = shader.extras.image_qualifiers.get(&resource.place);
        let is_coherent =
            qualifiers.is_some_and(|qualifiers| qualifiers.contains(MemoryDecorations::COHERENT));
        let coherent = if is_coherent { "globallycoherent " } else { "" };
        let glslang_name = format_name(format).to_lowercase();
        let name = glslang_name.replace("r11fg11fb10f", "r11g11b10f");
        return format!(
            "#if defined(__spirv__) || defined(__SLANG__)\n[[vk::image_format(\"{name}\")]]\n#elif defined(VULKAN)\n[[spv::format_{glslang_name}]]\n#endif\n{coherent}{line}"
        );
    }
    if has_second_source && line.ends_with(" : SV_Target1;\n") {
        return format!("{IF_SPIRV}\n    [[vk::location(0)]] [[vk::index(1)]]\n#endif\n{line}");
    }
    // A result that is no struct is the first target, and needs no attribute.
    let targets =
        if line.starts_with(' ') { with_locations(line, " : SV_Target") } else { line.into() };
    with_locations(&targets, " : LOC")
}

/// Puts `VK_LOCATION(n)` before each member or parameter whose `semantic` ends in `n`. A compiler would
/// otherwise number them in their order.
fn with_locations(line: &str, semantic: &str) -> String {
    let mut out = String::new();
    let mut rest = line;
    while let Some((before, after)) = rest.split_once(semantic) {
        let digits = after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len());
        let declarator = before.rsplit(['(', ',']).next().unwrap_or(before).trim_start();
        let location = &after[..digits];
        let start = &before[..before.len() - declarator.len()];
        out += &format!("{start}VK_LOCATION({location}) {declarator}{semantic}{location}");
        rest = &after[digits..];
    }
    out + rest
}
