//! Finds the resources, inputs and outputs that a text declares, and whether each says where it is.
//!
//! Compiled SPIR-V does not tell an author's number from a compiler's, and knows nothing of what
//! another `-D` would declare. This reads the statements outside functions, in every arm of each `#if`.

use super::declarators::{Declarator, Item, declarators};
use super::lexer::{Lexeme, Lexer, Token, integer, texts};
use super::sources::Sources;
use crate::{Language, RegisterClass};
use planish_ir::{HashMap, HashSet};

/// What [`Resource::name`] is for the block that holds the uniforms that are in no other.
pub const DEFAULT_BLOCK: &str = "$default";

#[derive(Clone, Debug, PartialEq)]
pub enum Binding {
    Automatic,
    /// The values that the number may have. There are none if they could not be worked out.
    Explicit(Vec<u32>),
    Register(RegisterClass, u32),
}

#[derive(Clone, Debug)]
pub struct Resource {
    /// The block's name, or the variable's.
    pub name: String,
    pub set: u32,
    pub binding: Binding,
    pub is_conditional: bool,
}

#[derive(Clone, Default)]
pub struct Declarations {
    pub resources: Vec<Resource>,
    /// GLSL's inputs and outputs, each with whether every declaration of it has a location.
    pub ports: HashMap<String, bool>,
    /// The names of HLSL's `ByteAddressBuffer` and `RWByteAddressBuffer` variables.
    pub byte_buffers: HashSet<String>,
    pub has_conditions: bool,
    pub has_macros: bool,
    /// Whether a member or a parameter has a register, which is not among the resources here.
    pub has_nested_registers: bool,
}

impl Declarations {
    pub fn of_sources(sources: &Sources, language: Language) -> Self {
        let mut scanner = Scanner::new(language);
        sources.visit(|_, lexeme| scanner.take(lexeme));
        scanner.found
    }

    pub fn of_text(text: &str, language: Language) -> Self {
        let mut scanner = Scanner::new(language);
        for lexeme in Lexer::new(text) {
            scanner.take(lexeme);
        }
        scanner.found
    }
}

/// One statement outside functions.
#[derive(Default)]
struct Statement<'t> {
    outer: Vec<Item<'t>>,
    /// Whether an `#if` starts or ends inside it, so that any qualifier may be absent.
    is_split: bool,
}

/// What `layout(...)` and `[[vk::...]]` say.
#[derive(Default)]
struct Qualifiers {
    binding: Option<Vec<u32>>,
    set: Option<u32>,
    has_location: bool,
    has_no_descriptor: bool,
}

struct Scanner<'t> {
    language: Language,
    found: Declarations,
    statement: Statement<'t>,
    depth: usize,
    /// The depth at each open `#if`. Each of its arms starts from there.
    conditions: Vec<usize>,
    /// The values of the macros that are defined as a number. A macro that is anything else has `None`.
    macros: HashMap<&'t str, Vec<Option<u32>>>,
    structs: HashSet<&'t str>,
    /// The structs of HLSL that hold resources. A compiler gives each member a variable of its own.
    handle_structs: HashSet<&'t str>,
}

impl<'t> Scanner<'t> {
    fn new(language: Language) -> Self {
        Scanner {
            language,
            found: Declarations::default(),
            statement: Statement::default(),
            depth: 0,
            conditions: Vec::new(),
            macros: HashMap::default(),
            structs: HashSet::default(),
            handle_structs: HashSet::default(),
        }
    }

    fn take(&mut self, lexeme: Lexeme<'t>) {
        match lexeme {
            Lexeme::Directive(tokens) => self.directive(&texts(&tokens)),
            Lexeme::Code(token) => self.token(token),
        }
    }

    fn directive(&mut self, words: &[&'t str]) {
        match *words {
            ["if" | "ifdef" | "ifndef", ..] => {
                self.found.has_conditions = true;
                self.conditions.push(self.depth);
            }
            ["else" | "elif", ..] => {
                self.depth = self.conditions.last().copied().unwrap_or(self.depth)
            }
            ["endif", ..] => _ = self.conditions.pop(),
            ["define", name, ref body @ ..] => {
                self.found.has_macros = true;
                let value = if let [number] = body { integer(number) } else { None };
                self.macros.entry(name).or_default().push(value);
                return;
            }
            _ => return,
        }
        let is_in_body = self.statement.outer.last().is_some_and(|item| item.token.text == "{");
        self.statement.is_split |= !self.statement.outer.is_empty() && !is_in_body;
    }

    fn token(&mut self, token: Token<'t>) {
        let was_inside = self.depth > 0;
        let is_in_namespace_head =
            self.statement.outer.first().is_some_and(|first| first.token.text == "namespace");
        if !was_inside && (token.text == "}" || (token.text == "{" && is_in_namespace_head)) {
            // What is in a namespace counts as if it were outside.
            self.statement = Statement::default();
            return;
        }
        if let [keyword, name, _body] = &self.statement.outer[..]
            && keyword.token.text == "struct"
            && ["Texture", "Sampler", "RW"].iter().any(|start| token.text.starts_with(start))
        {
            self.handle_structs.insert(name.token.text);
        }
        self.found.has_nested_registers |= was_inside && token.text == "register";
        match token.text {
            "(" | "[" | "{" => self.depth += 1,
            ")" | "]" | "}" => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if !was_inside && token.text == ";" {
            self.finish();
        } else if !was_inside {
            self.statement.outer.push(Item { token, inside: Vec::new() });
        } else if self.depth > 0 {
            if let Some(group) = self.statement.outer.last_mut()
                && (group.token.text != "{" || token.text.eq_ignore_ascii_case("location"))
            {
                group.inside.push(token.text);
            }
        } else if token.text == "}" && self.ends_at_its_brace() {
            self.finish();
        }
    }

    /// Functions and HLSL's `cbuffer` need no semicolon.
    fn ends_at_its_brace(&self) -> bool {
        let outer = &self.statement.outer;
        let is_open_ended = |item: &Item| matches!(item.token.text, "struct" | "=");
        let is_glsl_block = self.language == Language::Glsl
            && outer.iter().rev().nth(1).is_some_and(|name| name.token.is_word());
        !is_glsl_block && !outer.iter().any(is_open_ended)
    }

    fn finish(&mut self) {
        let Statement { outer, is_split } = std::mem::take(&mut self.statement);
        let (qualifiers, items) = self.strip_qualifiers(outer);
        let has = |word| items.iter().any(|item| item.token.text == word);
        if let Some(at) = items.iter().position(|item| item.token.text == "struct") {
            self.structs.extend(items.get(at + 1).map(|name| name.token.text));
        }
        let skipped = [
            "static",
            "typedef",
            "groupshared",
            "import",
            "using",
            "module",
            "interface",
            "enum",
            "extension",
            "class",
        ];
        if qualifiers.has_no_descriptor
            || (self.language != Language::Glsl && skipped.into_iter().any(has))
        {
            return;
        }
        let is_glsl = self.language == Language::Glsl;
        let is_port = is_glsl && ["in", "out", "varying", "attribute"].into_iter().any(has);
        // The binding of an atomic counter is no descriptor's.
        if is_glsl && !is_port && (!(has("uniform") || has("buffer")) || has("atomic_uint")) {
            return;
        }
        for declarator in declarators(&items) {
            if is_port {
                let has_location = qualifiers.has_location || declarator.has_member_location;
                *self.found.ports.entry(declarator.name.into()).or_insert(true) &=
                    has_location && !is_split;
            } else {
                self.resource(&declarator, &qualifiers, is_split);
            }
        }
    }

    fn resource(&mut self, declarator: &Declarator, qualifiers: &Qualifiers, is_split: bool) {
        let (binding, set) = match (&qualifiers.binding, declarator.register) {
            (Some(values), _) => (Binding::Explicit(values.clone()), qualifiers.set),
            (None, Some(register)) => {
                (Binding::Register(register.class, register.number), register.space)
            }
            (None, None) => (Binding::Automatic, qualifiers.set),
        };
        let is_descriptor =
            binding != Binding::Automatic || declarator.is_block || self.is_opaque(declarator.ty);
        if declarator.ty.ends_with("ByteAddressBuffer") {
            self.found.byte_buffers.insert(declarator.name.into());
        }
        if !is_descriptor && self.handle_structs.contains(declarator.ty) {
            return;
        }
        let resource = Resource {
            name: if is_descriptor { declarator.name } else { DEFAULT_BLOCK }.into(),
            set: set.unwrap_or(0),
            binding,
            is_conditional: !self.conditions.is_empty() || is_split,
        };
        if is_split && resource.binding != Binding::Automatic {
            self.found.resources.push(Resource { binding: Binding::Automatic, ..resource.clone() });
        }
        self.found.resources.push(resource);
    }

    fn is_opaque(&self, ty: &str) -> bool {
        let parts = [
            "sampler",
            "texture",
            "image",
            "buffer",
            "subpassinput",
            "accelerationstructure",
            "tensor",
        ];
        let lowercase = ty.to_lowercase();
        !self.structs.contains(ty) && parts.iter().any(|part| lowercase.contains(part))
    }

    fn strip_qualifiers(&mut self, outer: Vec<Item<'t>>) -> (Qualifiers, Vec<Item<'t>>) {
        let mut qualifiers = Qualifiers::default();
        let mut kept = Vec::<Item>::new();
        for item in outer {
            let follows_layout = kept.last().is_some_and(|last| last.token.text == "layout");
            if item.token.text == "(" && follows_layout {
                kept.pop();
                self.layout(&item.inside, &mut qualifiers);
            } else if item.token.text == "[" {
                self.attributes(&item.inside, &mut qualifiers);
            } else {
                kept.push(item);
            }
        }
        (qualifiers, kept)
    }

    fn layout(&self, inside: &[&str], qualifiers: &mut Qualifiers) {
        for qualifier in inside.split(|&word| word == ",") {
            let Some((name, rest)) = qualifier.split_first() else { continue };
            // glslang takes these in any case.
            match (name.to_lowercase().as_str(), rest) {
                ("binding", ["=", value @ ..]) => qualifiers.binding = Some(self.values(value)),
                ("set", ["=", value @ ..]) => qualifiers.set = self.values(value).pop(),
                ("location", _) => qualifiers.has_location = true,
                (
                    "push_constant" | "buffer_reference" | "shaderrecordext" | "shaderrecordnv"
                    | "descriptor_heap",
                    [],
                ) => {
                    qualifiers.has_no_descriptor = true;
                }
                _ => {}
            }
        }
    }

    fn attributes(&mut self, inside: &[&str], qualifiers: &mut Qualifiers) {
        for at in 0..inside.len() {
            let ["vk", ":", ":", name, ref rest @ ..] = inside[at..] else { continue };
            let arguments = rest.split(|&word| word == ")").next().and_then(|list| list.get(1..));
            let mut numbers = arguments
                .unwrap_or_default()
                .split(|&word| word == ",")
                .map(|value| self.values(value));
            let binding = numbers.next();
            let set = numbers.next().and_then(|mut set| set.pop());
            match name.to_lowercase().as_str() {
                "binding" => (qualifiers.binding, qualifiers.set) = (binding, set),
                "global_cbuffer_binding" => self.found.resources.push(Resource {
                    name: DEFAULT_BLOCK.into(),
                    set: set.unwrap_or(0),
                    binding: Binding::Explicit(binding.unwrap_or_default()),
                    is_conditional: !self.conditions.is_empty(),
                }),
                "push_constant" | "constant_id" | "shader_record" => {
                    qualifiers.has_no_descriptor = true
                }
                _ => {}
            }
        }
    }

    /// What a number, or a macro that is only ever defined as a number, may come to.
    fn values(&self, expression: &[&str]) -> Vec<u32> {
        let &[word] = expression else { return Vec::new() };
        match (integer(word), self.macros.get(word)) {
            (Some(number), _) => vec![number],
            (None, Some(definitions)) => {
                definitions.iter().copied().collect::<Option<_>>().unwrap_or_default()
            }
            (None, None) => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resources(text: &str, language: Language) -> Vec<String> {
        let found = Declarations::of_text(text, language).resources;
        found.iter().map(|r| format!("{} {} {:?}", r.name, r.set, r.binding)).collect()
    }

    #[test]
    fn glsl_is_read_in_every_arm() {
        let text = "#define SLOT 4
            struct Light { vec3 at; };
            uniform Light lights[2];
            layout(std140, set = 1, Binding = SLOT) uniform Look { vec4 tint; } look;
            layout(push_constant) uniform Push { int n; };
            #ifdef A
            void f(in float x) {
            #else
            void f() {
            #endif
            }
            uniform highp sampler2D a[3], b; // uniform sampler2D hidden;
            #if VULKAN
            layout(binding = 7)
            #endif
            buffer Out { float o[]; };";
        let expected = [
            "$default 0 Automatic",
            "Look 1 Explicit([4])",
            "a 0 Automatic",
            "b 0 Automatic",
            "Out 0 Automatic",
            "Out 0 Explicit([7])",
        ];
        assert_eq!(resources(text, Language::Glsl), expected);
    }

    #[test]
    fn hlsl_has_registers_and_attributes() {
        let text = "cbuffer C : register(b1, space2) { float4 tint; }
            static const float K = 2;
            float4 shade(float2 uv : TEXCOORD0) : SV_Target { return K; }
            [[vk::binding(3, 1)]] Texture2D<vector<float, 4> > t : register(t0);
            RWStructuredBuffer<uint> counts, more : register(u5);
            float gain = max(1, 2);";
        let expected = [
            "C 2 Register(ConstantBuffer, 1)",
            "t 1 Explicit([3])",
            "counts 0 Automatic",
            "more 0 Register(UnorderedAccess, 5)",
            "$default 0 Automatic",
        ];
        assert_eq!(resources(text, Language::Hlsl), expected);
    }
}
