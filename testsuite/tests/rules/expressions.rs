//! Reads and writes the expressions of `docs/rules.md`, which are IR ops in the manner of calls.

use planish::ir::{
    Block, Builder, Module, Op, Scalar, ScalarKind, Type, TypeKind, Value, spirv, text,
};
use planish::runtime::show_number;
use planish_testsuite::Outcome;
use std::collections::HashMap;

const VARIABLES: [(&str, &str); 9] = [
    ("x y z w t", "f32"),
    ("p", "vec2<f32>"),
    ("v n", "vec3<f32>"),
    ("q", "vec4<f32>"),
    ("i j", "u32"),
    ("k", "i32"),
    ("c d", "bool"),
    ("m", "mat3x3<f32>"),
    ("a", "array<f32, 2u>"),
];

/// A vertex shader that has each variable for an input, and each expression for an output.
#[derive(Clone)]
pub struct Sheet {
    pub m: Module,
    /// What has been read, by its text: an expression that is written twice is one value.
    known: HashMap<String, Value>,
}

/// The pieces of `text` between the commas that are in no brackets.
fn pieces(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_divider = |sign: char| {
        depth += i32::from(sign == '(') - i32::from(sign == ')');
        sign == ',' && depth == 0
    };
    text.split(is_divider).map(str::trim).collect()
}

impl Sheet {
    pub fn of(expressions: &str) -> Outcome<Sheet> {
        let variables = || {
            VARIABLES.iter().flat_map(|(names, ty)| names.split(' ').map(move |name| (name, ty)))
        };
        let inputs: String = (0..)
            .zip(variables())
            .map(|(at, (name, ty))| {
                format!("%in_{name}: ptr<Input, {ty}> = global @Location({})\n", 4 * at)
            })
            .collect();
        let loads: String =
            variables().map(|(name, _)| format!("%{name} = load %in_{name}\n")).collect();
        let m = text::parse(&format!(
            "entry Vertex %main \"main\"\n{inputs}
            $Both = struct @Block {{\n f32 @Offset(0)\n f32 @Offset(4)\n }}
            %both: ptr<PushConstant, $Both> = global
            %table: ptr<Private, mat2x2<f32>> = global mat2x2<f32>(vec2<f32>(1.0, 2.0), vec2<f32>(3.0, 4.0))
            fn %main() {{\n{loads}
              %at_U = access %both, 0u\n %U = load %at_U\n %at_V = access %both, 1u\n %V = load %at_V\n return\n }}"
        ))?;
        let named = m.insts(m.body(m.functions()[0])).chain(m.globals().iter().copied());
        let mut sheet = Sheet {
            known: named.filter_map(|value| Some((m.name(value)?.into(), value))).collect(),
            m: m.clone(),
        };
        for (location, expression) in (0..).zip(pieces(expressions)) {
            let value = sheet.read(expression).ok_or(format!("cannot read {expression}"))?;
            let pointer = sheet.m.pointer(spirv::StorageClass::Output, sheet.m.ty(value));
            let word = sheet.m.literal(4 * location);
            let output = sheet.m.add_global(Op::Global, pointer, &[]);
            sheet.m.decorate(
                output,
                planish::ir::Decoration::new(spirv::Decoration::Location, &[word]),
            );
            sheet.builder().effect(Op::Store, &[output, value]);
        }
        planish::ir::verify(&sheet.m)?;
        Ok(sheet)
    }

    fn body(&self) -> Block {
        self.m.body(self.m.functions()[0])
    }

    fn builder(&mut self) -> Builder<'_> {
        let end = self.m.last(self.body()).unwrap();
        Builder::before(&mut self.m, end)
    }

    fn read(&mut self, text: &str) -> Option<Value> {
        let value = self
            .known
            .get(text)
            .copied()
            .or_else(|| self.constant(text))
            .or_else(|| self.compound(text))?;
        self.known.insert(text.into(), value);
        Some(value)
    }

    fn constant(&mut self, text: &str) -> Option<Value> {
        let whole =
            |suffix| text.strip_suffix(suffix)?.parse::<i64>().ok().map(|number| number as u64);
        let typed =
            whole('u').map(|bits| (Type::U32, bits)).or(whole('i').map(|bits| (Type::I32, bits)));
        let typed = typed.or(text.parse::<bool>().ok().map(|truth| (Type::BOOL, truth.into())));
        let literal = text.parse().ok().map(|word| self.m.literal(word));
        literal
            .or(typed.map(|(ty, bits)| self.m.scalar(ty, bits)))
            .or_else(|| Some(self.m.f32(text.parse().ok()?)))
    }

    fn compound(&mut self, text: &str) -> Option<Value> {
        let Some(call) = text.strip_suffix(')') else {
            let (vector, lanes) = text.rsplit_once('.')?;
            let vector = self.read(vector)?;
            let lanes = lanes.chars().map(|lane| "xyzw".find(lane)).collect::<Option<Vec<_>>>()?;
            let (op, mut args) = if lanes.len() == 1 {
                (Op::Extract, vec![vector])
            } else {
                (Op::Shuffle, vec![vector; 2])
            };
            args.extend(lanes.into_iter().map(|lane| self.m.literal(lane as u32)));
            return Some(self.builder().op(op, &args));
        };
        let (head, inside) = call.split_once('(')?;
        let args =
            pieces(inside).into_iter().map(|piece| self.read(piece)).collect::<Option<Vec<_>>>()?;
        let first = self.m.ty(args[0]);
        let lanes = args.iter().map(|&arg| self.m.vector_len(self.m.ty(arg)).unwrap_or(1)).sum();
        Some(match head.split_once(':') {
            Some((op, ty)) => {
                let kind = if ty.starts_with('i') { ScalarKind::Sint } else { ScalarKind::Uint };
                let ty =
                    self.m.intern(TypeKind::Scalar(Scalar { kind, width: ty[1..].parse().ok()? }));
                self.builder().inst(Op::from_name(op)?, ty, &args)
            }
            None if head == "vec" || head == "construct" => {
                let ty = self.m.vector(self.m.lane_type(first), lanes);
                let is_constant =
                    head == "vec" && args.iter().all(|&arg| self.m.bits(arg).is_some());
                if is_constant {
                    self.m.composite(ty, &args)
                } else {
                    self.builder().inst(Op::Construct, ty, &args)
                }
            }
            None if head == "array" => {
                let ty = self.m.ty(self.known["a"]);
                self.builder().inst(Op::Construct, ty, &args)
            }
            // The matrix is square, so these have the type of their last operand.
            None if head == "transpose" || head.starts_with("matrix_times") => {
                let ty = self.m.ty(*args.last()?);
                self.builder().inst(Op::from_name(head)?, ty, &args)
            }
            None => self.builder().op(Op::from_name(head)?, &args),
        })
    }

    /// The expressions as they are now.
    pub fn show(&self) -> String {
        let stores = self.m.insts(self.body()).filter(|&inst| self.m.op(inst) == Op::Store);
        self.list(&stores.map(|store| self.m.arg(store, 1)).collect::<Vec<_>>())
    }

    fn list(&self, values: &[Value]) -> String {
        values.iter().map(|&value| self.expression(value)).collect::<Vec<_>>().join(", ")
    }

    fn expression(&self, value: Value) -> String {
        let m = &self.m;
        let op = self.m.op(value);
        let args = self.m.args(value);
        let scalar = m.shape(m.ty(value)).map(|shape| shape.scalar);
        let sign = |scalar: Scalar| if scalar.kind == ScalarKind::Sint { "i" } else { "u" };
        let lanes = |picks: &[Value]| {
            picks
                .iter()
                .map(|&pick| "xyzw".chars().nth(m.word(pick) as usize))
                .collect::<Option<String>>()
        };
        match (op, m.name(value), scalar) {
            (_, Some(name), _) => name.into(),
            (Op::Literal, ..) => m.word(value).to_string(),
            (Op::Constant, _, Some(scalar)) => {
                show_number(scalar, m.bits(value).unwrap())
                    + if scalar.is_int() { sign(scalar) } else { "" }
            }
            (Op::Extract, ..) if m.vector_len(m.ty(args[0])).is_some() => {
                format!("{}.{}", self.expression(args[0]), lanes(&args[1..]).unwrap())
            }
            (Op::Shuffle, ..) if args[0] == args[1] => {
                format!("{}.{}", self.expression(args[0]), lanes(&args[2..]).unwrap())
            }
            (Op::Construct | Op::Composite, _, scalar) => {
                format!("{}({})", scalar.map_or("array", |_| "vec"), self.list(args))
            }
            (Op::Bitcast | Op::UConvert | Op::SConvert, _, Some(to)) => {
                format!("{}:{}{}({})", op.name(), sign(to), to.width, self.list(args))
            }
            _ => format!("{}({})", op.name(), self.list(args)),
        }
    }
}
