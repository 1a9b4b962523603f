//! Keeps analyses from one pass to the next, as LLVM's analysis manager does.

use super::loops::LoopInfo;
use super::{CallGraph, Uniformity, UseInfo};
use planish_ir::{Module, Target};
use std::rc::Rc;

bitflags::bitflags! {
    /// A set of the cached analyses, such as those that a pass preserves.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Analyses: u8 {
        /// The [`CallGraph`]. A pass preserves it if it adds and removes no call.
        const CALL_GRAPH = 1;
        /// The [`LoopInfo`]. A pass preserves it if it adds, removes and moves no construct or jump.
        const LOOPS = 1 << 1;
        /// The [`UseInfo`]. A pass preserves it if it changes no operand.
        const USES = 1 << 2;
        /// The [`Uniformity`]. A pass preserves it if it makes, changes and moves no value.
        const UNIFORMITY = 1 << 3;
    }
}

/// Each analysis is computed when it is first asked for. It is handed out in an [`Rc`], so that a
/// pass can hold it while it changes the module, and can update a copy of its own.
#[derive(Default)]
pub struct AnalysisCache {
    call_graph: Option<Rc<CallGraph>>,
    loops: LoopInfo,
    uses: Option<Rc<UseInfo>>,
    uniformity: Option<Rc<Uniformity>>,
}

impl AnalysisCache {
    pub fn call_graph(&mut self, m: &Module) -> Rc<CallGraph> {
        self.call_graph.get_or_insert_with(|| Rc::new(CallGraph::of(m))).clone()
    }

    pub fn loops(&mut self) -> &mut LoopInfo {
        &mut self.loops
    }

    pub fn uses(&mut self, m: &Module) -> Rc<UseInfo> {
        self.uses.get_or_insert_with(|| Rc::new(UseInfo::of(m))).clone()
    }

    pub fn uniformity(&mut self, m: &Module, target: &Target) -> Rc<Uniformity> {
        self.uniformity.get_or_insert_with(|| Rc::new(Uniformity::of(m, target))).clone()
    }

    /// Drops every analysis that is not in `preserved`.
    pub fn keep_only(&mut self, preserved: Analyses) {
        if !preserved.contains(Analyses::CALL_GRAPH) {
            self.call_graph = None;
        }
        if !preserved.contains(Analyses::LOOPS) {
            self.loops.clear();
        }
        if !preserved.contains(Analyses::USES) {
            self.uses = None;
        }
        if !preserved.contains(Analyses::UNIFORMITY) {
            self.uniformity = None;
        }
    }

    /// Computes each cached analysis again, and names one that no longer holds for `m`.
    pub fn find_stale(&self, m: &Module, target: &Target) -> Option<&'static str> {
        if self.call_graph.as_deref().is_some_and(|cached| *cached != CallGraph::of(m)) {
            return Some("call graph");
        }
        if !self.loops.holds_for(m) {
            return Some("loop shapes");
        }
        if self.uses.as_deref().is_some_and(|cached| !cached.holds_for(m)) {
            return Some("use counts");
        }
        if self.uniformity.as_deref().is_some_and(|cached| !cached.holds_for(m, target)) {
            return Some("uniformity");
        }
        None
    }
}
