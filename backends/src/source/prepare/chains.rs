//! Flattens long else-if chains. naga writes each `else if` as an `if` inside an `else`, and WGSL
//! allows 127 levels of braces.
//!
//! ```text
//! if %a { A } else {              scope {
//!   if %b { B } else {              if %a { A; exit<scope> }
//!     if %c { C } else { D }   →    if %b { B; exit<scope> }
//!   }                               if %c { C } else { D }
//! }                               }
//! ```

use planish_ir::{Block, Builder, HashMap, HashSet, Module, Op, Value, Values};

/// A chain of more `if`s than this is flattened.
const LONGEST_NESTED: usize = 16;

/// An `if` whose `arm` ends in the next `if` of its chain, and then in `tail`, its own exit.
struct Link {
    branch: Value,
    arm: Block,
    next: Value,
    tail: Value,
}

fn link(m: &Module, branch: Value) -> Option<Link> {
    let through = |arm: Block| {
        let tail = m.last(arm).filter(|&last| m.jumps_to(last, m.merge(branch)))?;
        let next = m.before(tail).filter(|&next| m.op(next) == Op::If)?;
        Some(Link { branch, arm, next, tail })
    };
    m.blocks(branch).into_iter().rev().find_map(through)
}

pub fn flatten(m: &mut Module) {
    let mut branches = Vec::new();
    let mut exits = HashMap::<Block, Vec<Value>>::default();
    for &function in m.functions() {
        m.walk(m.body(function), &mut |inst| match m.op(inst) {
            Op::If => branches.push(inst),
            Op::Exit => exits.entry(m.target(inst)).or_default().push(inst),
            _ => {}
        });
    }
    let mut followers = HashSet::default();
    for first in branches {
        if followers.contains(&first) {
            continue;
        }
        let links: Vec<Link> =
            std::iter::successors(link(m, first), |last| link(m, last.next)).collect();
        followers.extend(links.iter().map(|link| link.next));
        if links.len() >= LONGEST_NESTED {
            flatten_chain(m, first, &links, &exits);
        }
    }
}

fn flatten_chain(m: &mut Module, first: Value, links: &[Link], exits: &HashMap<Block, Vec<Value>>) {
    let (scope, body) = Builder::before(m, first).scope();
    let merge = m.merge(scope);
    m.remove(first);
    m.insert_before(body.value(), first);
    // What the whole chain gives, in terms of the results of the `if` in hand.
    let results = m.copy_params(m.merge(first));
    let mut outcome = results.clone();
    for &Link { branch, arm, tail, .. } in links {
        let own_results = m.copy_params(m.merge(branch));
        let through = |m: &Module, exit: Value| -> Values {
            let passed = |&value: &Value| match own_results.iter().position(|&own| own == value) {
                Some(at) => m.edge_args(exit)[at],
                None => value,
            };
            outcome.iter().map(passed).collect()
        };
        for &exit in exits[&m.merge(branch)].iter().filter(|&&exit| exit != tail) {
            let args = through(m, exit);
            m.set_args(exit, &args);
            m.set_target(exit, merge);
        }
        outcome = through(m, tail);
        m.remove(tail);
        m.move_block(arm, body.value());
        m.set_params(m.merge(branch), &[]);
        Builder::at_end(m, arm).exit(branch, &[]);
    }
    m.set_params(merge, &results);
    Builder::at_end(m, body).exit(scope, &outcome);
}
