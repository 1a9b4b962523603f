//! Reads the types and the operands of IR text.

use super::lexer::{Kind, Token};
use super::parser::Parser;
use crate::{ImageType, Op, Result, Scalar, ScalarKind, Subject, Type, TypeKind, Value, limits};
use rspirv::spirv::ImageFormat;

fn scalar_named(name: &str) -> Option<Scalar> {
    let (letter, width) = name.split_at_checked(1)?;
    match (letter, width.parse().ok()?) {
        ("i", width @ (8 | 16 | 32 | 64)) => Some(Scalar { kind: ScalarKind::Sint, width }),
        ("u", width @ (8 | 16 | 32 | 64)) => Some(Scalar { kind: ScalarKind::Uint, width }),
        ("f", width @ (16 | 32 | 64)) => Some(Scalar { kind: ScalarKind::Float, width }),
        _ => None,
    }
}

/// The bits of a number that fits `scalar`. Hexadecimal gives the bits themselves.
fn number_bits(scalar: Scalar, text: &str) -> Option<u64> {
    let bits = match (text.strip_prefix("0x"), scalar.kind, scalar.width) {
        (Some(digits), ..) => u64::from_str_radix(digits, 16).ok()?,
        (_, ScalarKind::Float, 32) => text.parse::<f32>().ok()?.to_bits().into(),
        (_, ScalarKind::Float, _) => scalar.encode(text.parse().ok()?),
        (_, ScalarKind::Sint, _) => {
            let value: i64 = text.parse().ok()?;
            Some(value as u64 & scalar.mask()).filter(|&bits| scalar.signed(bits) == value)?
        }
        _ => text.parse().ok()?,
    };
    (bits <= scalar.mask()).then_some(bits)
}

impl<'t> Parser<'t> {
    pub fn type_definition(&mut self, label: Token<'t>) -> Result<()> {
        self.expect("=")?;
        if self.eat("opaque") {
            let operands = self.operands()?;
            let ty = self.module.add_opaque_type(operands);
            if self.types.insert(label.text, ty).is_some() {
                return Err(self.defined_twice(label));
            }
            self.name_from_label(label, ty);
            return self.attributes(ty);
        }
        self.expect("struct")?;
        let ty = self.type_from(label)?;
        self.name_from_label(label, ty);
        self.attributes(ty)?;
        self.expect("{")?;
        let mut members = Vec::new();
        while !self.eat("}") {
            if !(self.eat("\n") || self.eat(",")) {
                let subject = Subject::Member(ty, members.len() as u32);
                members.push(self.ty()?);
                self.attributes(subject)?;
            }
        }
        self.module.define_struct(ty, members);
        Ok(())
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        if self.depth > 2 * limits::TYPE_DEPTH + 2 {
            return Err(self.error(self.peek(), "types and constants nest too deep here"));
        }
        let result = inner(self);
        self.depth -= 1;
        result
    }

    pub fn ty(&mut self) -> Result<Type> {
        let token = self.next();
        self.nested(|p| p.type_from(token))
    }

    fn type_from(&mut self, token: Token) -> Result<Type> {
        let kind = match token.text.as_bytes() {
            [b'$', ..] => {
                let ty = self.types.get(token.text).copied();
                return ty
                    .ok_or_else(|| self.error(token, format!("{} is not defined", token.text)));
            }
            b"void" => TypeKind::Void,
            b"bool" => TypeKind::Scalar(Scalar::BOOL),
            b"sampler" => TypeKind::Sampler,
            b"sampled" => TypeKind::SampledImage { image: self.enclosed("<", Self::ty, ">")? },
            b"array" => self.enclosed("<", Self::array, ">")?,
            b"ptr" => self.enclosed("<", Self::pointer, ">")?,
            b"image" => TypeKind::Image(self.enclosed("<", Self::image, ">")?),
            &[b'v', b'e', b'c', len @ b'2'..=b'4'] => {
                TypeKind::Vector { lane: self.lane()?, len: len - b'0' }
            }
            &[b'm', b'a', b't', len @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
                let lane = self.lane()?;
                let column = self.module.vector(lane, (rows - b'0').into());
                TypeKind::Matrix { column, len: len - b'0' }
            }
            _ => TypeKind::Scalar(
                scalar_named(token.text).ok_or_else(|| self.expected(token, "a type"))?,
            ),
        };
        Ok(self.module.intern(kind))
    }

    fn lane(&mut self) -> Result<Type> {
        self.expect("<")?;
        let token = self.peek();
        let lane = self.ty()?;
        match self.module.kind(lane) {
            TypeKind::Scalar(_) => self.expect(">").map(|()| lane),
            _ => Err(self.expected(token, "a scalar type")),
        }
    }

    fn array(&mut self) -> Result<TypeKind> {
        let element = self.ty()?;
        let mut len = None;
        let mut stride = None;
        while self.eat(",") {
            if self.eat("stride") {
                stride = Some(self.parsed("a stride")?);
            } else {
                len = Some(self.operand()?);
            }
        }
        Ok(TypeKind::Array { element, len, stride })
    }

    fn pointer(&mut self) -> Result<TypeKind> {
        let class = self.parsed("a storage class")?;
        self.expect(",")?;
        let pointee = self.ty()?;
        let mut stride = None;
        if self.eat(",") {
            self.expect("stride")?;
            stride = Some(self.parsed("a stride")?);
        }
        Ok(TypeKind::Pointer { class, pointee, stride })
    }

    fn image(&mut self) -> Result<ImageType> {
        let texel = self.ty()?;
        self.expect(",")?;
        let dim = self.parsed("a dimension, such as `Dim2D`")?;
        let format = ImageFormat::Unknown;
        let mut image = ImageType {
            texel,
            dim,
            depth: 0,
            arrayed: false,
            multisampled: false,
            sampled: 1,
            format,
        };
        while self.eat(",") {
            let word = self.next();
            match word.text {
                "depth" => image.depth = 1,
                "maybe_depth" => image.depth = 2,
                "arrayed" => image.arrayed = true,
                "multisampled" => image.multisampled = true,
                "maybe_storage" => image.sampled = 0,
                "storage" => image.sampled = 2,
                text => {
                    image.format =
                        text.parse().map_err(|_| self.expected(word, "an image format"))?
                }
            }
        }
        Ok(image)
    }

    /// A list of operands, which may be empty.
    pub fn operands(&mut self) -> Result<Vec<Value>> {
        let mut values = Vec::new();
        if !matches!(self.peek().kind, Kind::Newline | Kind::Sign | Kind::Attribute) {
            values.push(self.operand()?);
            while self.eat(",") {
                values.push(self.operand()?);
            }
        }
        Ok(values)
    }

    pub fn operand(&mut self) -> Result<Value> {
        if self.peek().kind == Kind::Quoted {
            let bytes = self.bytes()?;
            return Ok(self.module.string(Op::Text, &bytes));
        }
        let token = self.next();
        Ok(match (token.kind, token.text) {
            (Kind::Value, label) => match self.locals.get(label) {
                Some(&local) => local,
                None => self.declared(token)?,
            },
            (Kind::Number, _) => self.number(token)?,
            (_, "true" | "false") => self.module.bool(token.text == "true"),
            (_, "string" | "import") => {
                let bytes = self.enclosed("(", Self::bytes, ")")?;
                self.module
                    .string(if token.text == "string" { Op::String } else { Op::Import }, &bytes)
            }
            (_, "null" | "undef" | "type") => {
                match (token.text, self.enclosed("<", Self::ty, ">")?) {
                    ("null", ty) => self.module.null(ty),
                    ("undef", ty) => self.module.undef(ty),
                    (_, ty) => self.module.type_ref(ty),
                }
            }
            (Kind::Word, text) if text.starts_with("Op") => {
                let opcode = self.module.grammar().instruction_named(&text[2..]).map(|i| i.number);
                let opcode = opcode.ok_or_else(|| self.expected(token, "an opcode"))?;
                self.module.literal(opcode.into())
            }
            (Kind::Word | Kind::Type, _) => self.nested(|p| p.constant(token))?,
            _ => return Err(self.expected(token, "an operand")),
        })
    }

    /// `4u`, `-4i`, `4.0`, or the literal word `4`.
    fn number(&mut self, token: Token) -> Result<Value> {
        let text = token.text;
        let (ty, digits) = match (text.strip_suffix('u'), text.strip_suffix('i')) {
            (Some(digits), _) => (Type::U32, digits),
            (_, Some(digits)) => (Type::I32, digits),
            _ if text.contains(['.', 'e']) && !text.starts_with("0x") => (Type::F32, text),
            _ => {
                let word = self.bits_of(Type::U32, text, token)?;
                return Ok(self.module.literal(word as u32));
            }
        };
        let bits = self.bits_of(ty, digits, token)?;
        Ok(self.module.scalar(ty, bits))
    }

    fn bits_of(&self, ty: Type, digits: &str, token: Token) -> Result<u64> {
        let bits = self.module.shape(ty).and_then(|shape| number_bits(shape.scalar, digits));
        bits.ok_or_else(|| self.expected(token, "a number that fits its type"))
    }

    /// A type, then its number or its parts in brackets. One part fills a vector.
    fn constant(&mut self, token: Token) -> Result<Value> {
        let ty = self.type_from(token).map_err(|error| match self.peek().text {
            "(" | "<" => error,
            _ if token.kind == Kind::Word => self.expected(token, "an operand"),
            _ => error,
        })?;
        if let TypeKind::Scalar(_) = self.module.kind(ty) {
            let number = self.enclosed("(", |p| Ok(p.next()), ")")?;
            let bits = self.bits_of(ty, number.text, number)?;
            return Ok(self.module.scalar(ty, bits));
        }
        let mut parts = self.enclosed("(", Self::operands, ")")?;
        if let (Some(len), &[lane]) = (self.module.vector_len(ty), &parts[..]) {
            parts = vec![lane; len];
        }
        if !self.module.are_parts(ty, &parts) || !parts.iter().all(|&p| self.module.is_constant(p))
        {
            return Err(self.error(token, "these are not one constant for each part of this type"));
        }
        Ok(self.module.composite(ty, &parts))
    }
}
