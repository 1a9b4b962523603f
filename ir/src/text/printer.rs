//! Writes a module as text.

use super::FLAG_NAMES;
use super::lexer::is_name_byte;
use crate::{
    Block, Decoration, Flags, Function, HashMap, HashSet, ImageType, Module, Op, Props, Scalar,
    ScalarKind, Subject, Type, TypeKind, Value,
};
use rspirv::spirv;

pub(crate) struct Printer<'m> {
    module: &'m Module,
    labels: HashMap<Subject, String>,
    /// How many labels each stem has given; the empty stem gives the numbers.
    stems: HashMap<(bool, String), u32>,
    /// The constructs that a jump must name, because they are not the innermost.
    tags: HashMap<Value, usize>,
    block_tags: HashMap<Block, usize>,
    /// The constructs around the instruction being printed.
    open: Vec<Value>,
    /// Whether a value's label has its id, in place of a count.
    shows_ids: bool,
    out: String,
}

fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b'\n' => text += "\\n",
            b'\t' => text += "\\t",
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            b' '..=b'~' => text.push(byte.into()),
            _ => text += &format!("\\x{byte:02x}"),
        }
    }
    text + "\""
}

/// The name of a scalar type, such as `f32`.
pub fn scalar_name(scalar: Scalar) -> String {
    match scalar.kind {
        ScalarKind::Bool => "bool".into(),
        ScalarKind::Sint => format!("i{}", scalar.width),
        ScalarKind::Uint => format!("u{}", scalar.width),
        ScalarKind::Float => format!("f{}", scalar.width),
    }
}

fn number(scalar: Scalar, bits: u64) -> String {
    let name = scalar_name(scalar);
    match (scalar.kind, scalar.width) {
        (ScalarKind::Bool, _) => (bits != 0).to_string(),
        (ScalarKind::Uint, 32) => format!("{bits}u"),
        (ScalarKind::Sint, 32) => format!("{}i", scalar.signed(bits)),
        (ScalarKind::Uint, _) => format!("{name}({bits})"),
        (ScalarKind::Sint, _) => format!("{name}({})", scalar.signed(bits)),
        _ if !scalar.decode(bits).is_finite() => format!("{name}({bits:#x})"),
        (_, 32) => format!("{:?}", f32::from_bits(bits as u32)),
        _ => format!("{name}({:?})", scalar.decode(bits)),
    }
}

/// The part of a name that can be a label: `blend` of glslang's `blend(vf3;f1;`.
fn stem(name: &[u8]) -> String {
    let kept = name.iter().take_while(|&&byte| byte != b'(');
    let text: String = kept.map(|&b| if is_name_byte(b) { b.into() } else { '_' }).collect();
    text.trim_start_matches(|c: char| c.is_ascii_digit()).to_owned()
}

fn spaced(text: String) -> String {
    if text.is_empty() { text } else { format!(" {text}") }
}

impl<'m> Printer<'m> {
    /// A printer that has given each definition its label, in the order they are printed.
    pub fn labelled(module: &'m Module) -> Self {
        Self::new(module, false)
    }

    pub fn new(module: &'m Module, shows_ids: bool) -> Self {
        let mut printer = Printer {
            module,
            labels: Default::default(),
            stems: Default::default(),
            tags: Default::default(),
            block_tags: Default::default(),
            open: vec![],
            shows_ids,
            out: String::new(),
        };
        for &ty in module.defined_types() {
            printer.label(ty);
        }
        printer.label_all(module.globals());
        for &function in module.functions() {
            printer.label(function);
            printer.label_block(module.body(function), &mut HashSet::default());
        }
        printer
    }

    fn label_all(&mut self, values: &[Value]) {
        for &value in values {
            self.label(value);
        }
    }

    /// The verifier prints modules that are broken, so this checks what it follows.
    fn label_block(&mut self, block: Block, seen: &mut HashSet<Block>) {
        let m = self.module;
        if !seen.insert(block) || self.open.len() > crate::limits::NESTING {
            return;
        }
        self.label_all(m.params(block));
        for inst in m.insts(block) {
            if m.op(inst).is(Props::CONSTRUCT) {
                self.label_all(m.results(inst));
                self.open.push(inst);
                for inner in m.args(inst).iter().filter_map(|&arg| m.as_block(arg)) {
                    self.label_block(inner, seen);
                }
                self.open.pop();
            } else if m.op(inst) == Op::Fall {
                self.tag_block(m.target(inst));
            } else if m.op(inst).is(Props::JUMP) && !self.goes_to_innermost(inst) {
                let next = self.tags.len();
                self.tags.entry(m.owner(m.target(inst))).or_insert(next);
            } else if m.ty(inst) != Type::VOID {
                self.label(inst);
            }
        }
    }

    /// The tag of a block of a cascade.
    fn tag_block(&mut self, block: Block) -> String {
        let next = self.block_tags.len();
        format!("<b{}>", self.block_tags.entry(block).or_insert(next))
    }

    fn goes_to_innermost(&self, jump: Value) -> bool {
        let m = self.module;
        let fits = |&&open: &&Value| m.op(jump) == Op::Exit || m.op(open) == Op::Loop;
        self.open.iter().rfind(fits) == Some(&m.owner(m.target(jump)))
    }

    pub fn label(&mut self, subject: impl Into<Subject>) -> String {
        let subject = subject.into();
        let label = self.labels.entry(subject).or_insert_with(|| {
            let is_type = matches!(subject, Subject::Type(_));
            let stem = stem(self.module.name_bytes(subject).unwrap_or_default());
            let count = self.stems.entry((is_type, stem.clone())).or_default();
            let earlier = match subject {
                Subject::Value(value) if self.shows_ids => crate::Id::index(value) as u32,
                _ => *count,
            };
            let sigil = if is_type { '$' } else { '%' };
            *count += 1;
            match earlier {
                _ if stem.is_empty() => format!("{sigil}{earlier}"),
                0 => format!("{sigil}{stem}"),
                _ => format!("{sigil}{stem}.{earlier}"),
            }
        });
        label.clone()
    }

    pub fn type_name(&mut self, ty: Type) -> String {
        let strided =
            |stride: Option<u32>| stride.map_or(String::new(), |s| format!(", stride {s}"));
        match self.module.kind(ty) {
            TypeKind::Struct(_) | TypeKind::Opaque(_) => self.label(ty),
            _ if self.module.type_depth(ty) > crate::limits::TYPE_DEPTH => "...".into(),
            TypeKind::Void => "void".into(),
            TypeKind::Scalar(scalar) => scalar_name(scalar),
            TypeKind::Vector { lane, len } => format!("vec{len}<{}>", self.type_name(lane)),
            TypeKind::Matrix { column, len } => {
                let rows = self.module.vector_len(column).unwrap_or(1);
                format!("mat{len}x{rows}<{}>", self.type_name(self.module.lane_type(column)))
            }
            TypeKind::Array { element, len, stride } => {
                let len = len.map_or(String::new(), |len| format!(", {}", self.operand(len)));
                format!("array<{}{len}{}>", self.type_name(element), strided(stride))
            }
            TypeKind::Pointer { class, pointee, stride } => {
                format!("ptr<{class:?}, {}{}>", self.type_name(pointee), strided(stride))
            }
            TypeKind::Image(image) => self.image_name(image),
            TypeKind::Sampler => "sampler".into(),
            TypeKind::SampledImage { image } => format!("sampled<{}>", self.type_name(image)),
        }
    }

    fn image_name(&mut self, image: ImageType) -> String {
        let format = format!("{:?}", image.format);
        let traits = [
            (image.depth == 1, "depth"),
            (image.depth == 2, "maybe_depth"),
            (image.arrayed, "arrayed"),
            (image.multisampled, "multisampled"),
            (image.sampled == 0, "maybe_storage"),
            (image.sampled == 2, "storage"),
            (image.format != spirv::ImageFormat::Unknown, &format),
        ];
        let traits: String = traits.iter().filter(|t| t.0).map(|t| format!(", {}", t.1)).collect();
        format!("image<{}, {:?}{traits}>", self.type_name(image.texel), image.dim)
    }

    fn operand(&mut self, value: Value) -> String {
        let m = self.module;
        let ty = self.module.ty(value);
        match (m.op(value), m.bits(value).zip(m.shape(ty))) {
            (_, Some((bits, shape))) => number(shape.scalar, bits),
            (Op::Literal, _) => m.word(value).to_string(),
            (Op::Text, _) => quoted(m.bytes(value)),
            (op @ (Op::String | Op::Import), _) => {
                format!("{}({})", op.name(), quoted(m.bytes(value)))
            }
            (op @ (Op::Null | Op::Undef | Op::TypeRef), _) => {
                format!("{}<{}>", op.name(), self.type_name(ty))
            }
            (Op::Composite, _) => {
                let parts = m.args(value);
                let is_splat =
                    m.vector_len(ty) == Some(parts.len()) && m.splat_bits(value).is_some();
                let parts = self.operands(if is_splat { &parts[..1] } else { parts });
                format!("{}({parts})", self.type_name(ty))
            }
            _ => self.label(value),
        }
    }

    fn operands(&mut self, values: &[Value]) -> String {
        values.iter().map(|&value| self.operand(value)).collect::<Vec<_>>().join(", ")
    }

    /// Operands of which the first is a SPIR-V opcode.
    fn opcode_and_operands(&mut self, values: &[Value]) -> String {
        let m = self.module;
        let opcode = values.first().filter(|&&first| m.op(first) == Op::Literal);
        match (opcode.and_then(|&opcode| m.grammar().instruction(m.word(opcode))), values.len()) {
            (None, _) => self.operands(values),
            (Some(entry), 1) => format!("Op{}", entry.name()),
            (Some(entry), _) => {
                format!("Op{}, {}", entry.name(), self.operands(&values[1..]))
            }
        }
    }

    fn decoration(&mut self, decoration: &Decoration) -> String {
        let kind = match decoration.kind {
            Decoration::LOOP_CONTROL => "loop_control".into(),
            kind => kind.to_string(),
        };
        let built_in =
            decoration.operands.first().filter(|_| decoration.kind == spirv::Decoration::BuiltIn);
        match built_in.and_then(|&word| spirv::BuiltIn::from_u32(self.module.word(word))) {
            Some(built_in) => format!(" @{kind}({built_in:?})"),
            None if decoration.operands.is_empty() => format!(" @{kind}"),
            None => format!(" @{kind}({})", self.operands(&decoration.operands)),
        }
    }

    fn attributes(&mut self, subject: impl Into<Subject>) -> String {
        let m = self.module;
        let subject = subject.into();
        let mut text = String::new();
        let in_label = |name: &[u8]| {
            self.labels.contains_key(&subject) && !name.is_empty() && stem(name).as_bytes() == name
        };
        if let Some(name) = m.name_bytes(subject).filter(|name| !in_label(name)) {
            text += &format!(" @name({})", quoted(name));
        }
        let flags =
            if let Subject::Value(value) = subject { m.flags(value) } else { Flags::empty() };
        for (flag, name) in FLAG_NAMES {
            if flags.contains(flag) {
                text += &format!(" @{name}");
            }
        }
        text.extend(m.decorations(subject).iter().map(|decoration| self.decoration(decoration)));
        if let Subject::Value(value) = subject
            && let Some(at) = m.location(value).map(|location| m.source_line(location))
        {
            text += &format!(" @at({}, {}, {})", quoted(m.bytes(at.file)), at.line, at.column);
        }
        text
    }

    fn params(&mut self, params: &[Value], first: &[Value]) -> String {
        let texts = params.iter().enumerate().map(|(i, &param)| {
            let label = self.label(param);
            let ty = self.type_name(self.module.ty(param));
            let first = first.get(i).map_or(String::new(), |&v| format!(" = {}", self.operand(v)));
            format!("{label}: {ty}{}{first}", self.attributes(param))
        });
        texts.collect::<Vec<_>>().join(", ")
    }

    fn tag(&self, construct: Value) -> String {
        self.tags.get(&construct).map_or(String::new(), |tag| format!("<c{tag}>"))
    }

    /// An instruction on one line, without its attributes or its blocks.
    pub fn summary(&mut self, inst: Value) -> String {
        let m = self.module;
        let op = m.op(inst);
        let ty = m.ty(inst);
        let args = m.args(inst);
        if op == Op::Function {
            return format!("fn {}", self.label(inst));
        }
        if op.is(Props::CONSTRUCT) {
            let results = self.params(m.results(inst), &[]);
            let assign = if results.is_empty() { "" } else { " = " };
            let head = if let Some(view) = m.as_loop(inst)
                && !view.initial.is_empty()
                && m.op(view.body.value()) == Op::Block
            {
                format!("({})", self.params(m.params(view.body), view.initial))
            } else {
                self.operands(m.condition(inst).as_slice())
            };
            return format!("{results}{assign}{}{}{}", op.name(), self.tag(inst), spaced(head));
        }
        let result = match m.implied_type(op, args) {
            _ if ty == Type::VOID && !self.labels.contains_key(&Subject::Value(inst)) => {
                String::new()
            }
            Some(kind) if kind == m.kind(ty) => format!("{} = ", self.label(inst)),
            _ => format!("{}: {} = ", self.label(inst), self.type_name(ty)),
        };
        if let Some((intrinsic, operands)) = m.as_intrinsic(inst) {
            return format!("{result}{}{}", intrinsic.name(), spaced(self.operands(operands)));
        }
        let is_far = op.is(Props::JUMP) && !self.goes_to_innermost(inst);
        let tag = match op {
            Op::Fall => self.tag_block(m.target(inst)),
            _ if is_far => self.tag(m.owner(m.target(inst))),
            _ => String::new(),
        };
        let operands = match op {
            Op::Opaque | Op::SpecOp | Op::Abort => self.opcode_and_operands(args),
            _ => self.operands(args),
        };
        format!("{result}{}{tag}{}", op.name(), spaced(operands))
    }

    fn line(&mut self, depth: usize, text: String) {
        self.out.extend(std::iter::repeat_n("  ", depth));
        self.out += &text;
        self.out.push('\n');
    }

    fn block(&mut self, block: Block, depth: usize) {
        for inst in self.module.insts(block) {
            let text = self.summary(inst) + &self.attributes(inst);
            if self.module.op(inst).is(Props::CONSTRUCT) {
                self.line(depth, text + " {");
                self.open.push(inst);
                self.construct(inst, depth);
                self.open.pop();
                self.line(depth, "}".into());
            } else {
                self.line(depth, text);
            }
        }
    }

    fn construct(&mut self, construct: Value, depth: usize) {
        let m = self.module;
        if let Some(switch) = m.as_switch(construct) {
            self.case("default".into(), switch.default, depth + 1);
            for case in switch.each_case(m) {
                let head = format!("case {}", self.operands(case.labels));
                self.case(head, case.block, depth + 1);
            }
            return;
        }
        for (index, block) in m.blocks(construct).into_iter().enumerate() {
            let head = match (index, m.op(construct), m.params(block)) {
                (0, ..) => None,
                (_, Op::If, _) => Some("else".into()),
                (_, Op::Cascade, []) => Some(format!("into{}", self.tag_block(block))),
                (_, Op::Cascade, params) => {
                    Some(format!("into{} ({})", self.tag_block(block), self.params(params, &[])))
                }
                (_, _, []) => Some("continuing".into()),
                (_, _, params) => Some(format!("continuing ({})", self.params(params, &[]))),
            };
            if let Some(head) = head {
                self.line(depth, format!("}} {head} {{"));
            }
            self.block(block, depth + 1);
        }
    }

    fn case(&mut self, head: String, block: Block, depth: usize) {
        self.line(depth, head + " {");
        self.block(block, depth + 1);
        self.line(depth, "}".into());
    }

    fn function(&mut self, function: Function) {
        let m = self.module;
        let body = self.module.body(function);
        let label = self.label(function);
        let params = self.params(m.params(body), &[]);
        let returns = match m.ty(function.value()) {
            Type::VOID => String::new(),
            ty => format!(" -> {}", self.type_name(ty)),
        };
        let attributes = self.attributes(function);
        self.line(0, format!("\nfn {label}({params}){returns}{attributes} {{"));
        self.block(body, 1);
        self.line(0, "}".into());
    }

    fn header(&mut self) {
        let m = self.module;
        let header = &self.module.header;
        let format = if m.first_intrinsic().is_some() {
            3
        } else if m.count_instructions(|op| matches!(op, Op::Cascade | Op::Abort)) > 0 {
            2
        } else {
            1
        };
        let mut lines = vec![format!("planish {format}"), format!("spirv {}", header.version)];
        lines.extend(header.capabilities.iter().map(|c| format!("capability {c}")));
        lines.extend(
            header.extensions.iter().map(|e| format!("extension {}", quoted(e.as_bytes()))),
        );
        lines.push(format!("memory_model {:?} {:?}", header.addressing, header.memory_model));
        for source in &header.sources {
            let operands = spaced(self.operands(&source.operands));
            lines.push(format!("source Op{:?}{operands}", source.opcode));
        }
        for entry in &m.entry_points {
            let function = self.label(entry.function);
            let name = quoted(entry.name.as_bytes());
            let interface = spaced(self.operands(&entry.interface));
            lines.push(format!("entry {:?} {function} {name}{interface}", entry.stage));
        }
        for mode in &header.modes {
            let operands = spaced(self.operands(&mode.operands));
            lines.push(format!("mode {} {}{operands}", self.label(mode.function), mode.mode));
        }
        self.line(0, lines.join("\n"));
    }

    fn definition(&mut self, ty: Type) {
        let m = self.module;
        let label = self.label(ty);
        let attributes = self.attributes(ty);
        if let TypeKind::Opaque(_) = m.kind(ty) {
            let operands = self.opcode_and_operands(m.opaque_operands(ty));
            return self.line(0, format!("{label} = opaque {operands}{attributes}"));
        }
        self.line(0, format!("{label} = struct{attributes} {{"));
        for (index, &member) in (0..).zip(m.members(ty)) {
            let text = self.type_name(member) + &self.attributes(Subject::Member(ty, index));
            self.line(1, text);
        }
        self.line(0, "}".into());
    }

    /// The names of interned types and constants, which have no definition to carry them.
    fn loose_names(&mut self) {
        let m = self.module;
        let mut lines: Vec<String> = Vec::new();
        for subject in m.named().filter(|s| !self.labels.contains_key(s)).collect::<Vec<_>>() {
            let what = match subject {
                Subject::Type(ty) => format!("type<{}>", self.type_name(ty)),
                Subject::Value(value) if m.is_constant(value) => self.operand(value),
                _ => continue,
            };
            lines
                .push(format!("name {what} {}", quoted(m.name_bytes(subject).unwrap_or_default())));
        }
        lines.sort();
        for line in lines {
            self.line(0, line);
        }
    }

    pub fn module(mut self) -> String {
        let m = self.module;
        self.header();
        if !(m.defined_types().is_empty() && m.globals().is_empty()) {
            self.out.push('\n');
        }
        for &ty in m.defined_types() {
            self.definition(ty);
        }
        for &global in m.globals() {
            let text = self.summary(global) + &self.attributes(global);
            self.line(0, text);
        }
        self.loose_names();
        for &function in m.functions() {
            self.function(function);
        }
        self.out
    }
}
