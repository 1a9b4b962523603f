//! Rewrites naga's statements before it writes them as SPIR-V.

use naga::{AddressSpace, Block, Expression, Function, Module, Span, Statement, TypeInner};

/// The name of the empty function that stands for `discard`. No WGSL can have this name.
pub const DISCARD: &str = "@discard";

pub fn functions_mut(module: &mut Module) -> impl Iterator<Item = &mut Function> {
    let entries = module.entry_points.iter_mut().map(|entry| &mut entry.function);
    module.functions.iter_mut().map(|(_, function)| function).chain(entries)
}

/// Gives `replace` each statement, at any depth, to push to its block as it is or in another form.
pub fn rewrite(block: &mut Block, replace: &mut impl FnMut(Statement, Span, &mut Block)) {
    for (mut statement, span) in std::mem::take(block).span_into_iter() {
        let inner_blocks = match &mut statement {
            Statement::Block(inner) => vec![inner],
            Statement::If { accept, reject, .. } => vec![accept, reject],
            Statement::Loop { body, continuing, .. } => vec![body, continuing],
            Statement::Switch { cases, .. } => {
                cases.iter_mut().map(|case| &mut case.body).collect()
            }
            _ => Vec::new(),
        };
        for inner in inner_blocks {
            rewrite(inner, replace);
        }
        replace(statement, span, block);
    }
}

pub fn emit(expression: naga::Handle<Expression>) -> Statement {
    Statement::Emit(naga::Range::new_from_bounds(expression, expression))
}

/// naga writes `discard` as `OpKill`, and drops what follows. This makes each a call of [`DISCARD`],
/// and says whether there was any.
pub fn mark_discards(module: &mut Module) -> bool {
    let mut has_discard = false;
    for function in functions_mut(module) {
        rewrite(&mut function.body, &mut |statement, span, block| {
            has_discard |= matches!(statement, Statement::Kill);
            block.push(statement, span);
        });
    }
    if !has_discard {
        return false;
    }
    // A function must come before its callers, so all the others move up by one.
    let mut others = std::mem::take(&mut module.functions);
    let marker = Function { name: Some(DISCARD.into()), ..Function::default() };
    let marker = module.functions.append(marker, Span::UNDEFINED);
    let moved: Vec<_> =
        others.drain().map(|(_, function, span)| module.functions.append(function, span)).collect();
    for Function { body, expressions, .. } in functions_mut(module) {
        for (_, expression) in expressions.iter_mut() {
            if let Expression::CallResult(callee) = expression {
                *callee = moved[callee.index()];
            }
        }
        rewrite(body, &mut |mut statement, span, block| {
            match &mut statement {
                Statement::Call { function, .. } => *function = moved[function.index()],
                Statement::Kill => {
                    statement =
                        Statement::Call { function: marker, arguments: Vec::new(), result: None }
                }
                _ => {}
            }
            block.push(statement, span);
        });
    }
    true
}

/// WGSL may pass a pointer to a part of a variable, and SPIR-V only to a whole one. This passes a
/// copy and writes it back after the call, which is the same since WGSL forbids aliased writes.
/// Says whether there was any such call.
pub fn copy_partial_arguments(module: &mut Module) -> bool {
    let pointee = |argument: &naga::FunctionArgument| match module.types[argument.ty].inner {
        TypeInner::Pointer { base, space } => Some((base, space)),
        _ => None,
    };
    let pointees: Vec<Vec<_>> = module
        .functions
        .iter()
        .map(|(_, function)| function.arguments.iter().map(pointee).collect())
        .collect();
    if pointees.iter().flatten().all(Option::is_none) {
        return false;
    }
    let mut globals = std::mem::take(&mut module.global_variables);
    let mut has_changed = false;
    for Function { body, expressions, local_variables, .. } in functions_mut(module) {
        rewrite(body, &mut |mut statement, span, block| {
            let mut copies = Vec::new();
            if let Statement::Call { function, arguments, .. } = &mut statement {
                for (argument, &pointee) in arguments.iter_mut().zip(&pointees[function.index()]) {
                    let is_part = matches!(
                        expressions[*argument],
                        Expression::Access { .. } | Expression::AccessIndex { .. }
                    );
                    let Some((ty, space)) = pointee.filter(|_| is_part) else { continue };
                    let copy = if space == AddressSpace::Function {
                        let local = naga::LocalVariable { name: None, ty, init: None };
                        Expression::LocalVariable(local_variables.append(local, span))
                    } else {
                        let memory_decorations = naga::MemoryDecorations::empty();
                        let global = naga::GlobalVariable {
                            name: None,
                            space,
                            binding: None,
                            ty,
                            init: None,
                            memory_decorations,
                        };
                        Expression::GlobalVariable(globals.append(global, span))
                    };
                    let copy = expressions.append(copy, span);
                    copies.push((std::mem::replace(argument, copy), copy));
                }
            }
            let mut assign = |block: &mut Block, to, from| {
                let value = expressions.append(Expression::Load { pointer: from }, span);
                block.push(emit(value), span);
                block.push(Statement::Store { pointer: to, value }, span);
            };
            for &(part, copy) in &copies {
                assign(block, copy, part);
            }
            block.push(statement, span);
            for &(part, copy) in &copies {
                assign(block, part, copy);
            }
            has_changed |= !copies.is_empty();
        });
    }
    module.global_variables = globals;
    has_changed
}
