//! Keeps storage-only types out of constants and phis.
//!
//! A module may have 8-bit or 16-bit storage without the capability to compute with those types.
//! Such a value may then only be loaded, stored, copied and converted. Where the IR has a constant
//! or a phi of one, the output has a 32-bit one and a conversion.

use super::place_for_operand;
use planish_ir::views::Loop;
use planish_ir::{
    Block, Builder, Error, ErrorKind, HashMap, Module, Op, Props, Result, Scalar, ScalarKind, Type,
    TypeKind, Value,
};

/// Whether `ty` holds a number that the module can store and cannot compute with.
pub(crate) fn is_storage_only(m: &Module, ty: Type) -> bool {
    m.is_plain(ty) && !m.is_data(ty)
}

/// Whether the module has any such type.
pub(crate) fn has_storage_only(m: &Module) -> bool {
    let is_narrow = |ty| m.shape(ty).is_some_and(|shape| matches!(shape.scalar.width, 8 | 16));
    m.all_types().any(|ty| is_narrow(ty) && !m.is_data(ty))
}

pub(crate) fn widen(m: &mut Module) -> Result<()> {
    let needs_widening = |value| {
        (m.is_constant(value) || m.op(value) == Op::Param) && is_storage_only(m, m.ty(value))
    };
    if !m.all_values().any(needs_widening) {
        return Ok(());
    }
    let mut widener = Widener::default();
    for function in m.functions().to_vec() {
        widener.block(m, m.body(function))?;
    }
    m.resolve_aliases();
    Ok(())
}

#[derive(Default)]
struct Widener {
    /// The jumps to each block that has parameters.
    edges: HashMap<Block, Vec<Value>>,
    trivial_params: HashMap<Value, TrivialParam>,
    /// The 32-bit form of each value that has been given one.
    widened: HashMap<Value, Value>,
}

/// A parameter to which every edge passes one value. The encoder writes no phi for it.
struct TrivialParam {
    /// That value.
    origin: Value,
    block: Block,
    index: usize,
    edges: Vec<Value>,
}

impl Widener {
    fn block(&mut self, m: &mut Module, block: Block) -> Result<()> {
        let mut cursor = m.cursor(block);
        while let Some(inst) = cursor.next(m) {
            if m.op(inst).is(Props::CONSTRUCT) {
                self.construct(m, inst)?;
            } else if !m.op(inst).is(Props::JUMP) {
                convert_constants(m, inst)?;
            } else if !m.args(inst).is_empty() {
                self.edges.entry(m.target(inst)).or_default().push(inst);
            }
        }
        Ok(())
    }

    fn construct(&mut self, m: &mut Module, construct: Value) -> Result<()> {
        let looped = m.as_loop(construct).map(|Loop { body, continuing, .. }| (body, continuing));
        let mut carried = Vec::new();
        if let Some((body, continuing)) = looped {
            carried = self.widen_loop_params(m, body, continuing)?;
        }
        for (position, block) in m.blocks(construct).into_iter().enumerate() {
            // The jumps to a later block have all been met by now, and those to a loop's body have not.
            if position > 0
                && let Some(start) = m.first(block)
            {
                self.join(m, block, start)?;
            }
            self.block(m, block)?;
        }
        if let Some((body, _)) = looped {
            let mut edges = self.edges.remove(&body).unwrap_or_default();
            edges.push(construct);
            for (index, narrow) in carried {
                self.widen_edges(m, &edges, index, narrow)?;
            }
        }
        match m.after(construct) {
            Some(next) => self.join(m, m.merge(construct), next),
            None => Ok(()),
        }
    }

    /// Widens each storage-only parameter of a loop, since the encoder writes a phi for every one.
    /// Gives their indices and their old types.
    fn widen_loop_params(
        &mut self,
        m: &mut Module,
        body: Block,
        continuing: Block,
    ) -> Result<Vec<(usize, Type)>> {
        let mut carried = Vec::new();
        let mut params = m.copy_params(body);
        for (index, param) in params.iter_mut().enumerate() {
            let old = *param;
            let narrow = m.ty(old);
            if !is_storage_only(m, narrow) {
                continue;
            }
            let (wide, conversion) = wide_type(m, narrow)?;
            *param = m.create(Op::Param, wide, &[]);
            // The continuing block sees the parameters of the body and none of its instructions, so
            // each block has its own conversion.
            for block in [body, continuing] {
                let Some(start) = m.first(block) else { continue };
                let narrowed = Builder::before(m, start).inst(conversion, narrow, &[*param]);
                self.widened.insert(narrowed, *param);
                if !replace_uses(m, block, old, narrowed) {
                    m.remove(narrowed);
                }
            }
            carried.push((index, narrow));
        }
        m.set_params(body, &params);
        Ok(carried)
    }

    /// What `edge` passes to the parameter at `index`, seen through parameters that need no phi.
    fn origin(&self, m: &Module, edge: Value, index: usize) -> Value {
        let passed = m.resolve(m.edge_args(edge)[index]);
        self.trivial_params.get(&passed).map_or(passed, |trivial| trivial.origin)
    }

    /// Brings `wide`, which stands beside the origin of what `edge` passes at `index`, into scope at
    /// that edge. Each trivial parameter on the way gets a wide twin, which is trivial too.
    fn carry(&mut self, m: &mut Module, edge: Value, index: usize, wide: Value) -> Value {
        let passed = m.resolve(m.edge_args(edge)[index]);
        let Some(trivial) = self.trivial_params.get(&passed) else { return wide };
        if let Some(&twin) = self.widened.get(&passed) {
            return twin;
        }
        let block = trivial.block;
        let index = trivial.index;
        let edges = trivial.edges.clone();
        for edge in edges {
            let carried = self.carry(m, edge, index, wide);
            m.append_args(edge, &[carried]);
        }
        let twin = m.add_param(block, m.ty(wide));
        self.widened.insert(passed, twin);
        twin
    }

    /// Widens the parameters of `target` that need a phi. `start` is what runs first there.
    fn join(&mut self, m: &mut Module, target: Block, start: Value) -> Result<()> {
        let edges = self.edges.remove(&target).unwrap_or_default();
        let mut params = m.copy_args(target.value());
        for (index, param) in params.iter_mut().enumerate() {
            let narrow = m.ty(*param);
            if !is_storage_only(m, narrow) {
                continue;
            }
            let origin = |&edge: &Value| self.origin(m, edge, index);
            let Some(first) = edges.first().map(origin) else { continue };
            if !m.is_constant(first) && edges.iter().all(|edge| origin(edge) == first) {
                let trivial =
                    TrivialParam { origin: first, block: target, index, edges: edges.clone() };
                self.trivial_params.insert(*param, trivial);
                continue;
            }
            self.widen_edges(m, &edges, index, narrow)?;
            let (wide, conversion) = wide_type(m, narrow)?;
            let wide_param = m.create(Op::Param, wide, &[]);
            let narrowed = Builder::before(m, start).inst(conversion, narrow, &[wide_param]);
            self.widened.insert(narrowed, wide_param);
            m.replace(std::mem::replace(param, wide_param), narrowed);
        }
        m.set_params(target, &params);
        Ok(())
    }

    /// Has each edge pass the 32-bit form of the `narrow` that it passes at `index`.
    fn widen_edges(
        &mut self,
        m: &mut Module,
        edges: &[Value],
        index: usize,
        narrow: Type,
    ) -> Result<()> {
        let (wide, conversion) = wide_type(m, narrow)?;
        for &edge in edges {
            let passed = self.origin(m, edge, index);
            let widened = if m.is_constant(passed) {
                wide_constant(m, passed, wide)
            } else {
                let place = place_for_operand(m, edge, passed);
                let converted = *self
                    .widened
                    .entry(passed)
                    .or_insert_with(|| Builder::before(m, place).inst(conversion, wide, &[passed]));
                if m.is_module_level(passed) {
                    converted
                } else {
                    self.carry(m, edge, index, converted)
                }
            };
            m.set_edge_arg(edge, index, widened);
        }
        Ok(())
    }
}

/// Puts `new` for `old` in `block` and the blocks nested there. Says whether `old` had a use.
fn replace_uses(m: &mut Module, block: Block, old: Value, new: Value) -> bool {
    let mut is_used = false;
    m.walk_mut(block, &mut |m, inst| {
        for operand in m.args_mut(inst).iter_mut().filter(|operand| **operand == old) {
            *operand = new;
            is_used = true;
        }
    });
    is_used
}

fn convert_constants(m: &mut Module, inst: Value) -> Result<()> {
    for index in 0..m.args(inst).len() {
        let arg = m.arg(inst, index);
        let narrow = m.ty(arg);
        if m.is_constant(arg) && is_storage_only(m, narrow) && m.op(inst) != Op::Var {
            let (wide, conversion) = wide_type(m, narrow)?;
            let constant = wide_constant(m, arg, wide);
            m.args_mut(inst)[index] =
                Builder::before(m, inst).inst(conversion, narrow, &[constant]);
        }
    }
    Ok(())
}

/// The 32-bit type that holds each value of `narrow`, and the op that converts between the two.
fn wide_type(m: &mut Module, narrow: Type) -> Result<(Type, Op)> {
    let Some(shape) = m.shape(narrow).filter(|shape| shape.columns == 1) else {
        let message = "a composite of a storage-only 8-bit or 16-bit type would need a phi";
        return Err(Error::new(ErrorKind::Unsupported, message)
            .with_help("enable arithmetic on the type, or convert it where it is loaded"));
    };
    let lane = m.intern(TypeKind::Scalar(Scalar { width: 32, ..shape.scalar }));
    let conversion = match shape.scalar.kind {
        ScalarKind::Float => Op::FConvert,
        ScalarKind::Sint => Op::SConvert,
        _ => Op::UConvert,
    };
    Ok((m.vector(lane, shape.rows.into()), conversion))
}

fn wide_constant(m: &mut Module, constant: Value, wide: Type) -> Value {
    let ty = m.ty(constant);
    let lane = m.lane_type(wide);
    if m.op(constant) == Op::Composite {
        let parts = m.copy_args(constant);
        let parts: Vec<Value> =
            parts.into_iter().map(|part| wide_constant(m, part, lane)).collect();
        return m.composite(wide, &parts);
    }
    match (m.bits(constant), m.shape(ty), m.shape(lane)) {
        (Some(bits), Some(from), Some(to)) => {
            m.scalar(wide, to.scalar.bits_of(from.scalar.value_of(bits)))
        }
        _ => m.undef(wide),
    }
}
