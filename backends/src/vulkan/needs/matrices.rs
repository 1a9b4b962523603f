//! The shapes of cooperative matrices. A device lists the products that it has, and each matrix
//! must be an operand of one of those.

use super::{Needs, stage_flags};
use ash::vk::{self, ComponentTypeKHR as Component};
use planish_ir::spirv::{
    CooperativeMatrixOperands, CooperativeMatrixUse as Use, FPEncoding, Op as Spv,
};
use planish_ir::{Result, ScalarKind, Type, TypeKind, Value};
use planish_runtime::{Stage, unsupported};
use std::fmt;

// These are newer than ash's headers.
const BFLOAT16: Component = Component::from_raw(1_000_141_000);
const FLOAT8_E4M3: Component = Component::from_raw(1_000_491_002);
const FLOAT8_E5M2: Component = Component::from_raw(1_000_491_003);

/// Each signed type, and the unsigned one of its width.
const INTEGERS: [(u8, Component, Component); 4] = [
    (8, Component::SINT8, Component::UINT8),
    (16, Component::SINT16, Component::UINT16),
    (32, Component::SINT32, Component::UINT32),
    (64, Component::SINT64, Component::UINT64),
];

#[derive(Clone, Copy, PartialEq)]
struct Matrix {
    component: Component,
    scope: vk::ScopeKHR,
    rows: u32,
    columns: u32,
    role: Use,
}

impl Matrix {
    /// A, B, C and the result of a product.
    fn operands_of(product: &vk::CooperativeMatrixPropertiesKHR) -> [Matrix; 4] {
        let matrix = |component, rows, columns, role| Matrix {
            component,
            scope: product.scope,
            rows,
            columns,
            role,
        };
        [
            matrix(product.a_type, product.m_size, product.k_size, Use::MatrixAKHR),
            matrix(product.b_type, product.k_size, product.n_size, Use::MatrixBKHR),
            matrix(product.c_type, product.m_size, product.n_size, Use::MatrixAccumulatorKHR),
            matrix(product.result_type, product.m_size, product.n_size, Use::MatrixAccumulatorKHR),
        ]
    }

    /// A product says which of its integers are signed, whatever their types say.
    fn with_sign(self, is_signed: bool) -> Matrix {
        for (_, signed, unsigned) in INTEGERS {
            if self.component == signed || self.component == unsigned {
                return Matrix { component: if is_signed { signed } else { unsigned }, ..self };
            }
        }
        self
    }
}

impl fmt::Display for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} of {} by {} ", self.role, self.rows, self.columns)?;
        match self.component {
            BFLOAT16 => f.write_str("BFLOAT16"),
            FLOAT8_E4M3 => f.write_str("FLOAT8_E4M3"),
            FLOAT8_E5M2 => f.write_str("FLOAT8_E5M2"),
            other => write!(f, "{other:?}"),
        }
    }
}

impl Needs<'_> {
    pub(super) fn check_matrices(&self) -> Result<()> {
        for ty in self.m.all_types() {
            if let Some(matrix) = self.matrix(ty)? {
                self.check_matrix(matrix)?;
            }
        }
        for &inst in &self.insts {
            if self.m.opaque_opcode(inst) == Some(Spv::CooperativeMatrixMulAddKHR) {
                self.check_product(inst)?;
            }
        }
        Ok(())
    }

    fn check_matrix(&self, matrix: Matrix) -> Result<()> {
        let support = self.support;
        let stage = stage_flags(self.program);
        if !support.matrix_stages.contains(stage) {
            let limit = "cooperativeMatrixSupportedStages";
            return Err(support.lacks(format_args!("{stage:?} among its `{limit}`")));
        }
        let mut known = support.matrix_products.iter().flat_map(Matrix::operands_of);
        // The `Workgroup` scope needs one vendor's extension.
        if matrix.scope != vk::ScopeKHR::SUBGROUP
            || !known.any(|known| known.with_sign(false) == matrix.with_sign(false))
        {
            let scope = matrix.scope;
            return Err(
                support.lacks(format_args!("the cooperative {matrix} in the scope {scope:?}"))
            );
        }
        let size = support.subgroups.subgroup_size;
        if let Stage::Compute { workgroup: [width, ..] } = self.program.interface().stage
            && !width.is_multiple_of(size)
        {
            return Err(unsupported(format!(
                "the workgroup is {width} wide, and cooperative matrices on {} need a multiple of \
                 {size} (`subgroupSize`)",
                support.name
            )));
        }
        Ok(())
    }

    fn check_product(&self, inst: Value) -> Result<()> {
        use CooperativeMatrixOperands as Flags;
        let m = &self.m;
        let Some(&[a, b, c, ref mask @ ..]) = m.as_opaque(inst).map(|opaque| opaque.operands)
        else {
            return Ok(());
        };
        let flags = Flags::from_bits_retain(mask.first().map_or(0, |&mask| m.word(mask)));
        let mut wanted = Vec::new();
        for (value, signed) in [
            (a, Flags::MATRIX_A_SIGNED_COMPONENTS_KHR),
            (b, Flags::MATRIX_B_SIGNED_COMPONENTS_KHR),
            (c, Flags::MATRIX_C_SIGNED_COMPONENTS_KHR),
            (inst, Flags::MATRIX_RESULT_SIGNED_COMPONENTS_KHR),
        ] {
            if let Some(matrix) = self.matrix(m.ty(value))? {
                wanted.push(matrix.with_sign(flags.contains(signed)));
            }
        }
        let saturates = flags.contains(Flags::SATURATING_ACCUMULATION_KHR);
        let is_known = self.support.matrix_products.iter().any(|product| {
            wanted == Matrix::operands_of(product)
                && saturates == (product.saturating_accumulation == vk::TRUE)
        });
        if !is_known {
            let kind = if saturates { "saturating cooperative" } else { "cooperative" };
            let operands: Vec<String> = wanted.iter().map(Matrix::to_string).collect();
            let operands = operands.join(", ");
            return Err(self.support.lacks(format_args!("the {kind} product with {operands}")));
        }
        Ok(())
    }

    /// Nothing, if `ty` is no cooperative matrix.
    fn matrix(&self, ty: Type) -> Result<Option<Matrix>> {
        let m = &self.m;
        let &[opcode, component, scope, rows, columns, role] = m.opaque_operands(ty) else {
            return Ok(None);
        };
        if m.word(opcode) != Spv::TypeCooperativeMatrixKHR as u32 {
            return Ok(None);
        }
        let unknown = || unsupported("a cooperative matrix has a shape that Vulkan does not");
        let number = |value| m.index_value(self.resolve(value)).ok_or_else(unknown);
        Ok(Some(Matrix {
            component: self.component(m.ty(component)).ok_or_else(unknown)?,
            // Vulkan numbers its scopes as SPIR-V does.
            scope: vk::ScopeKHR::from_raw(number(scope)? as i32),
            rows: number(rows)?,
            columns: number(columns)?,
            role: Use::from_u32(number(role)?).ok_or_else(unknown)?,
        }))
    }

    fn component(&self, ty: Type) -> Option<Component> {
        let m = &self.m;
        if let TypeKind::Scalar(scalar) = m.kind(ty) {
            let integer = INTEGERS.into_iter().find(|&(width, ..)| width == scalar.width);
            return match (scalar.kind, scalar.width) {
                (ScalarKind::Float, 16) => Some(Component::FLOAT16),
                (ScalarKind::Float, 32) => Some(Component::FLOAT32),
                (ScalarKind::Float, _) => Some(Component::FLOAT64),
                (ScalarKind::Sint, _) => integer.map(|(_, signed, _)| signed),
                _ => integer.map(|(_, _, unsigned)| unsigned),
            };
        }
        let &[opcode, _width, encoding] = m.opaque_operands(ty) else { return None };
        if m.word(opcode) != Spv::TypeFloat as u32 {
            return None;
        }
        match FPEncoding::from_u32(m.word(encoding))? {
            FPEncoding::BFloat16KHR => Some(BFLOAT16),
            FPEncoding::Float8E4M3EXT => Some(FLOAT8_E4M3),
            FPEncoding::Float8E5M2EXT => Some(FLOAT8_E5M2),
        }
    }
}
