//! The verifier: checks every rule that passes and writers rely on.
//!
//! One walk in program order keeps track of which values can be used and which blocks can be jumped
//! to. Since dominance is nesting plus order, a value is visible from its definition to the end of its
//! block. The types of an instruction's operands are checked by its [signature](crate::signature).

use crate::signature::Signature;
use crate::text::Printer;
use crate::views::Loop;
use crate::{
    Block, Error, ErrorKind, Function, Module, Op, Props, Result, Subject, Table, Type, TypeKind,
    Value, limits,
};
use rspirv::spirv::StorageClass;

/// Checks a module. The error names the function, shows the instruction and states the rule.
pub fn verify(module: &Module) -> Result<()> {
    let mut verifier = Verifier {
        module,
        seen: module.table(),
        in_scope: Vec::with_capacity(256),
        function: None,
        calls: Vec::new(),
    };
    for ty in module.all_types() {
        verifier.check_type(ty)?;
    }
    for &function in module.functions() {
        verifier.seen[function.value()] = Seen::Reachable;
    }
    for &global in module.globals() {
        verifier.check_global(global)?;
    }
    verifier.check_interface()?;
    verifier.check_declarations()?;
    for &function in module.functions() {
        verifier.check_function(function)?;
    }
    verifier.check_recursion()
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Seen {
    #[default]
    No,
    /// A value that can be used here.
    Visible,
    /// A block that can be jumped to from here, or a function of the module.
    Reachable,
    Hidden,
}

struct Verifier<'m> {
    module: &'m Module,
    seen: Table<Value, Seen>,
    /// What the open blocks have defined so far.
    in_scope: Vec<Value>,
    function: Option<Function>,
    /// Caller and callee.
    calls: Vec<(Function, Function)>,
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::Verify, message)
}

impl Verifier<'_> {
    #[cold]
    fn fail(&self, value: Value, rule: &str) -> Error {
        let mut printer = Printer::labelled(self.module);
        let place = self.function.map(|f| format!("in fn {}: ", printer.label(f.value())));
        let shown = printer.summary(value);
        invalid(format!(
            "{}`{shown}`: {} {rule}",
            place.unwrap_or_default(),
            self.module.as_intrinsic(value).map_or(self.module.op(value).name(), |it| it.0.name())
        ))
    }

    #[inline]
    fn require(&self, holds: bool, value: Value, rule: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.fail(value, rule)) }
    }

    fn check_type(&self, ty: Type) -> Result<()> {
        let m = self.module;
        if m.type_depth(ty) > limits::TYPE_DEPTH {
            let message = format!("types nest more than {} deep", limits::TYPE_DEPTH);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let is_scalar = |ty| matches!(m.kind(ty), TypeKind::Scalar(_));
        let is_int = |ty| is_scalar(ty) && m.shape(ty).is_some_and(|s| s.scalar.is_int());
        let (holds, rule) = match m.kind(ty) {
            _ if !m.is_complete(ty) => (false, "holds a struct that is not defined before it"),
            TypeKind::Vector { lane, len } => {
                (is_scalar(lane) && (2..=4).contains(&len), "is not 2 to 4 scalars")
            }
            TypeKind::Matrix { column, len } => (
                m.vector_len(column).is_some()
                    && m.shape(column).is_some_and(|shape| shape.scalar.is_float())
                    && (2..=4).contains(&len),
                "is not 2 to 4 vectors of floats",
            ),
            TypeKind::Array { element, len, .. } => (
                element != Type::VOID
                    && len.is_none_or(|len| {
                        m.is_module_level(len) && is_int(m.ty(len)) && m.bits(len) != Some(0)
                    }),
                "needs an element type, and a length that is a constant integer above zero",
            ),
            TypeKind::Struct(_) => (!m.members(ty).contains(&Type::VOID), "has a void member"),
            TypeKind::Image(image) => (
                is_scalar(image.texel) || image.texel == Type::VOID,
                "has texels that are no scalars",
            ),
            TypeKind::Opaque(_) => (
                self.starts_with_opcode(m.opaque_operands(ty)),
                "does not start with a SPIR-V opcode",
            ),
            _ => (true, ""),
        };
        if holds {
            return Ok(());
        }
        Err(invalid(format!("the type `{}` {rule}", Printer::labelled(m).type_name(ty))))
    }

    fn starts_with_opcode(&self, args: &[Value]) -> bool {
        let m = self.module;
        args.first().is_some_and(|&a| {
            m.op(a) == Op::Literal && m.grammar().instruction(m.word(a)).is_some()
        })
    }

    /// Checks that `user` can use `value` here. Interned values are checked when first met.
    #[inline(always)]
    fn check_use(&mut self, user: Value, value: Value) -> Result<()> {
        if self.seen[value] == Seen::Visible {
            return Ok(());
        }
        self.check_new_use(user, value)
    }

    #[inline(never)]
    fn check_new_use(&mut self, user: Value, value: Value) -> Result<()> {
        let m = self.module;
        let op = m.op(value);
        if op == Op::Function && self.seen[value] == Seen::Reachable {
            let is_called = m.as_call(user).is_some_and(|call| !call.arguments.contains(&value));
            let is_named = is_called || user == value || m.op(user) == Op::Opaque;
            return self.require(is_named, user, "uses a function as a value");
        }
        if op.signature() != Signature::Node || matches!(op, Op::Param | Op::Block | Op::Function) {
            let label = Printer::labelled(m).label(value);
            let is_void = op.signature() != Signature::Node && m.ty(value) == Type::VOID;
            let flaw = if is_void { "gives no value" } else { "is not in scope there" };
            return Err(self.fail(user, &format!("uses {label}, which {flaw}")));
        }
        if op == Op::Composite {
            let parts = m.args(value);
            let holds = m.are_parts(m.ty(value), parts) && parts.iter().all(|&p| m.is_constant(p));
            self.require(holds, user, "uses a constant whose parts do not fit its type")?;
            for &part in parts {
                self.check_use(user, part)?;
            }
        }
        let is_scalar = matches!(m.kind(m.ty(value)), TypeKind::Scalar(_));
        self.require(op != Op::Constant || is_scalar, user, "uses a number that is no scalar")?;
        self.seen[value] = Seen::Visible;
        Ok(())
    }

    fn check_global(&mut self, global: Value) -> Result<()> {
        let m = self.module;
        let ty = m.ty(global);
        let args = m.args(global);
        for &arg in args {
            self.check_use(global, arg)?;
        }
        let (holds, rule) = match (m.op(global), args) {
            (Op::Global, [] | [_]) => (
                m.pointee(ty).is_some_and(|(class, held)| {
                    class != StorageClass::Function
                        && held != Type::VOID
                        && args.iter().all(|&arg| m.ty(arg) == held)
                }),
                "is a pointer outside Function storage, and starts from a value of its pointee's type",
            ),
            (Op::Spec, &[default]) => {
                (m.bits(default).is_some() && m.ty(default) == ty, "takes a scalar constant")
            }
            (Op::Decorated, &[value]) => {
                (m.is_constant(value) && m.ty(value) == ty, "takes a constant")
            }
            (Op::SpecComposite, _) => (m.are_parts(ty, args), "takes the parts of its type"),
            (Op::SpecOp | Op::Opaque, _) => {
                (self.starts_with_opcode(args), "starts with a SPIR-V opcode")
            }
            _ => (false, "with these operands cannot stand outside a function"),
        };
        self.require(holds, global, rule)?;
        self.define(global)
    }

    fn check_interface(&mut self) -> Result<()> {
        let m = self.module;
        for entry in &m.entry_points {
            let function = entry.function.value();
            self.check_use(function, function)?;
            self.require(
                m.ty(function) == Type::VOID && m.params(m.body(entry.function)).is_empty(),
                function,
                "is an entry point, so it takes and returns nothing",
            )?;
            for &variable in &entry.interface {
                self.check_use(function, variable)?;
                let is_variable = matches!(m.op(variable), Op::Global | Op::Opaque);
                self.require(is_variable, function, "lists what is no variable in its interface")?;
            }
        }
        let entry_functions = m.entry_functions();
        for mode in &m.header.modes {
            let function = mode.function.value();
            self.require(
                entry_functions.contains(&mode.function),
                function,
                "has a mode but no entry point",
            )?;
            for &operand in &mode.operands {
                self.check_use(function, operand)?;
            }
        }
        Ok(())
    }

    /// Passes move and remove variables and functions with no look at what is declared about the module.
    fn check_declarations(&self) -> Result<()> {
        let m = self.module;
        // HLSL names a buffer's counter in a decoration.
        let is_buffer = |value: Value| {
            let class = m.class_of(value);
            m.op(value) == Op::Global
                && matches!(class, Some(StorageClass::Uniform | StorageClass::StorageBuffer))
        };
        let decorations = m.all_decorations().flat_map(|(_, decoration)| &decoration.operands);
        let modes = m.header.modes.iter().flat_map(|mode| &mode.operands);
        let sources = m.header.sources.iter().flat_map(|source| &source.operands);
        let in_types = m.defined_types().iter().flat_map(|&ty| m.opaque_operands(ty));
        let decorations = decorations.filter(|&&operand| !is_buffer(operand));
        for &operand in decorations.chain(modes).chain(sources).chain(in_types) {
            if !m.is_module_level(operand) {
                return Err(invalid("a declaration refers to a value inside a function".into()));
            }
            let is_fixed = !matches!(m.op(operand), Op::Global | Op::Function);
            self.require(is_fixed, operand, "is named where a declaration needs a constant")?;
        }
        let in_range = |subject| match subject {
            Subject::Member(ty, index) => (index as usize) < m.members(ty).len(),
            _ => true,
        };
        if !m.all_decorations().all(|(subject, _)| in_range(subject)) {
            return Err(invalid("a decoration names a member that its struct lacks".into()));
        }
        Ok(())
    }

    #[inline]
    fn define(&mut self, value: Value) -> Result<()> {
        self.require(self.seen[value] == Seen::No, value, "is defined twice")?;
        self.seen[value] = Seen::Visible;
        Ok(())
    }

    fn define_params(&mut self, block: Block) -> Result<()> {
        let m = self.module;
        for &param in m.params(block) {
            let fits = m.op(param) == Op::Param && m.param_block(param) == block;
            self.require(fits && m.ty(param) != Type::VOID, m.owner(block), "has a bad parameter")?;
            self.define(param)?;
        }
        Ok(())
    }

    fn hide(&mut self, values: &[Value]) {
        for &value in values {
            self.seen[value] = Seen::Hidden;
        }
    }

    fn check_function(&mut self, function: Function) -> Result<()> {
        let body = self.module.body(function);
        self.function = Some(function);
        self.define_params(body)?;
        if self.module.first(body).is_some() {
            self.check_block(function, body, 0)?;
        } else {
            let linked = rspirv::spirv::Decoration::LinkageAttributes;
            let imported = self.module.has_decoration(function, linked);
            self.require(imported, function.value(), "has no body and is not imported")?;
        }
        self.hide(self.module.params(body));
        Ok(())
    }

    fn check_block(&mut self, function: Function, block: Block, depth: usize) -> Result<()> {
        let m = self.module;
        if depth > limits::NESTING {
            return Err(limits::too_deep());
        }
        let last = m.last(block);
        let ends = last.is_some_and(|last| m.op(last).is(Props::TERMINATOR));
        self.require(ends, m.owner(block), "has a block that does not end in a terminator")?;
        let outer_values = self.in_scope.len();
        for inst in m.insts(block) {
            let op = m.op(inst);
            self.require(m.may_hold(op), inst, "was said to be absent from the module")?;
            if op.is(Props::CONSTRUCT) {
                self.check_construct(function, inst, depth)?;
                self.in_scope.extend_from_slice(m.results(inst));
                continue;
            }
            for &arg in m.args(inst) {
                self.check_use(inst, arg)?;
            }
            m.check_signature(inst).map_err(|rule| self.fail(inst, rule))?;
            if op.is(Props::TERMINATOR) {
                self.require(Some(inst) == last, inst, "is not at the end of its block")?;
                self.check_terminator(function, inst)?;
            } else if op == Op::Call {
                self.calls.push((function, m.callee(inst)));
            }
            if matches!(op, Op::Opaque | Op::Abort) {
                self.require(self.starts_with_opcode(m.args(inst)), inst, "needs a SPIR-V opcode")?;
            }
            self.define(inst)?;
            // Non-semantic instructions have no type, and yet name each other.
            if m.ty(inst) == Type::VOID && op != Op::Opaque {
                self.seen[inst] = Seen::Hidden;
            } else {
                self.in_scope.push(inst);
            }
        }
        for value in self.in_scope.drain(outer_values..) {
            self.seen[value] = Seen::Hidden;
        }
        Ok(())
    }

    fn check_terminator(&self, function: Function, inst: Value) -> Result<()> {
        let m = self.module;
        if m.op(inst).is(Props::JUMP) {
            let target = m.target(inst);
            let open =
                m.op(target.value()) == Op::Block && self.seen[target.value()] == Seen::Reachable;
            self.require(open, inst, "cannot reach its target from here")?;
            return self.check_edge(inst, target);
        }
        let returns = m.ty(function.value());
        let fits = match m.args(inst) {
            [] => returns == Type::VOID,
            &[value] => m.ty(value) == returns && returns != Type::VOID,
            _ => false,
        };
        self.require(
            fits || m.op(inst) != Op::Return,
            inst,
            "does not give what the function returns",
        )
    }

    fn check_edge(&self, edge: Value, target: Block) -> Result<()> {
        let m = self.module;
        let passed = m.edge_args(edge).iter().map(|&arg| m.ty(arg));
        let fits = passed.eq(m.params(target).iter().map(|&param| m.ty(param)));
        self.require(fits, edge, "does not pass one value of the right type for each parameter")
    }

    #[inline(never)]
    fn check_construct(&mut self, function: Function, inst: Value, depth: usize) -> Result<()> {
        let m = self.module;
        self.check_construct_operands(inst)?;
        let merge = m.merge(inst);
        let blocks = m.blocks(inst);
        let owned = blocks
            .iter()
            .chain([&merge])
            .all(|&block| m.op(block.value()) == Op::Block && m.owner(block) == inst);
        self.require(owned && self.seen[inst] == Seen::No, inst, "does not own its blocks")?;
        self.seen[inst] = Seen::Hidden;
        self.seen[merge.value()] = Seen::Reachable;
        if let Some(Loop { body, continuing, .. }) = m.as_loop(inst) {
            self.check_edge(inst, body)?;
            self.define_params(body)?;
            self.seen[continuing.value()] = Seen::Reachable;
            self.check_block(function, body, depth + 1)?;
            self.seen[continuing.value()] = Seen::Hidden;
            self.seen[body.value()] = Seen::Reachable;
            self.define_params(continuing)?;
            self.check_block(function, continuing, depth + 1)?;
            self.seen[body.value()] = Seen::Hidden;
            self.hide(m.params(body));
            self.hide(m.params(continuing));
        } else if let Some(cascade) = m.as_cascade(inst) {
            self.require(
                m.params(cascade.head).is_empty(),
                inst,
                "starts with a block that has parameters",
            )?;
            for &block in &blocks {
                self.define(block.value())?;
                self.seen[block.value()] = Seen::Reachable;
            }
            for block in blocks {
                self.seen[block.value()] = Seen::Hidden;
                self.define_params(block)?;
                self.check_block(function, block, depth + 1)?;
                self.hide(m.params(block));
            }
        } else {
            for block in blocks {
                self.require(m.params(block).is_empty(), inst, "has a block with parameters")?;
                self.check_block(function, block, depth + 1)?;
            }
        }
        self.seen[merge.value()] = Seen::Hidden;
        self.define_params(merge)
    }

    fn check_construct_operands(&mut self, inst: Value) -> Result<()> {
        let m = self.module;
        let is_block = |value: Value| m.op(value) == Op::Block;
        let (holds, rule) = match (m.op(inst), m.args(inst)) {
            (Op::If, &[condition, yes, no]) => (
                m.ty(condition) == Type::BOOL && is_block(yes) && is_block(no),
                "takes a boolean and two blocks",
            ),
            (Op::Scope, &[block]) => (is_block(block), "takes a block"),
            (Op::Cascade, blocks @ [_, ..]) => {
                (blocks.iter().all(|&block| is_block(block)), "takes blocks")
            }
            (Op::Loop, &[body, continuing, ..]) => {
                (is_block(body) && is_block(continuing), "takes two blocks")
            }
            (Op::Switch, &[selector, ref cases @ ..]) => {
                let ty = m.ty(selector);
                let mut labels: Vec<Value> =
                    cases.iter().copied().filter(|&c| !is_block(c)).collect();
                labels.sort_unstable();
                let holds = m.shape(ty).is_some_and(|s| s.scalar.is_int() && s.lanes() == 1)
                    && cases.first().is_some_and(|&default| is_block(default))
                    && cases.last().is_some_and(|&last| is_block(last))
                    && !cases.windows(2).any(|pair| is_block(pair[0]) && is_block(pair[1]))
                    && labels.iter().all(|&label| m.bits(label).is_some() && m.ty(label) == ty)
                    && labels.windows(2).all(|pair| pair[0] != pair[1]);
                (holds, "takes an integer, a default, and cases of distinct constants of that type")
            }
            _ => (false, "has the wrong number of operands"),
        };
        self.require(holds, inst, rule)?;
        for &arg in m.args(inst) {
            if !is_block(arg) {
                self.check_use(inst, arg)?;
            }
        }
        Ok(())
    }

    /// Peels off the functions that nothing calls; what is left is on a cycle, or called from one.
    fn check_recursion(&mut self) -> Result<()> {
        if self.calls.is_empty() {
            return Ok(());
        }
        let mut callers: Table<Function, u32> = self.module.table();
        for &(_, callee) in self.calls.iter() {
            callers[callee] += 1;
        }
        self.calls.sort_unstable();
        let functions = self.module.functions().iter().copied();
        let mut ready: Vec<Function> = functions.clone().filter(|&f| callers[f] == 0).collect();
        while let Some(function) = ready.pop() {
            let from = self.calls.partition_point(|call| call.0 < function);
            for &(_, callee) in self.calls[from..].iter().take_while(|call| call.0 == function) {
                callers[callee] -= 1;
                if callers[callee] == 0 {
                    ready.push(callee);
                }
            }
        }
        // Going back from caller to caller among those that are left must come round to a cycle.
        let caller_of: crate::HashMap<Function, Function> = self
            .calls
            .iter()
            .filter(|call| callers[call.0] > 0)
            .map(|&(caller, callee)| (callee, caller))
            .collect();
        let mut path =
            std::iter::successors(functions.into_iter().find(|&f| callers[f] > 0), |f| {
                caller_of.get(f).copied()
            });
        let Some(function) = path.nth(caller_of.len()) else { return Ok(()) };
        let name = self
            .module
            .function_name(function)
            .map_or("a function".into(), |name| format!("`{name}`"));
        Err(self.module.blame(
            function.value(),
            Error::recursion(format!("{name} calls itself, directly or through others")),
        ))
    }
}
