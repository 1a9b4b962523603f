//! The pipelines that have names, and the text of the built-in ones.

/// A pipeline that pipeline text can use by name.
#[derive(Debug)]
#[non_exhaustive]
pub struct NamedPipeline {
    /// What pipeline text calls it.
    pub name: &'static str,
    /// One line on what it is for.
    pub summary: &'static str,
    /// The pipeline text that the name stands for.
    pub text: &'static str,
}

impl NamedPipeline {
    /// A pipeline to register with [`Additions`](crate::Additions), which checks its text.
    pub const fn new(name: &'static str, summary: &'static str, text: &'static str) -> Self {
        NamedPipeline { name, summary, text }
    }
}

pub(super) static BUILT_IN: &[NamedPipeline] = &[
    NamedPipeline {
        name: "O",
        summary: "for speed: inlines every call",
        text: "hook-start,promote,simplify<rounding=target,branches=target>,ranges,inline,hook-inlined,sroa,promote,\
               repeat(simplify<rounding=target,branches=target>,dce,predicate<branches=target>,copy-propagate-arrays,unroll<grow=budget>,sroa,promote),hook-end,\
               expand,scalarize<when=needed>,fuse<rounding=target>,require-target",
    },
    NamedPipeline {
        name: "Os",
        summary: "for size: keeps shared functions",
        text: "hook-start,promote-arguments,promote,simplify<rounding=target>,ranges,dce,inline<shared=small>,hook-inlined,\
               repeat(promote-arguments,sroa,promote,simplify<rounding=target>,hoist<from=branches>,copy-propagate-arrays,dce,predicate,unroll<grow=never>,inline<shared=small>),inline-if-smaller,hook-end,\
               expand,scalarize<when=needed>,fuse<rounding=target>,require-target",
    },
    NamedPipeline {
        name: "O3",
        summary: "for GPU cycles, with all of fast math",
        text: "hook-start,promote,simplify<branches=target>,ranges,inline,hook-inlined,sroa,promote,\
               repeat(simplify<branches=target>,dce,predicate<branches=target>,copy-propagate-arrays,unroll<grow=cheap>,sroa,promote),\
               hoist<from=loops>,cheapen,regroup-work,fold,hoist<from=loops>,cse,dce,hook-end,\
               expand,scalarize<when=needed>,preshader,dce,sink,fuse,require-target",
    },
    NamedPipeline {
        name: "lower",
        summary: "leaves only ops that the target has, fused where it can",
        text: "expand,scalarize<when=needed>,fuse,require-target",
    },
    NamedPipeline {
        name: "scalar",
        summary: "for speed, with no vector arithmetic",
        text: "O,scalarize,repeat(sroa,promote,fold<rounding=target>,simplify-flow,predicate,cse,dce),scalarize,\
               expand,scalarize<when=needed>,fuse<rounding=target>,require-target",
    },
    NamedPipeline {
        name: "flatten",
        summary: "for a shader graph: no branch, loop or call, and every fold",
        text: "flatten-flow,flatten-fold,hook-end,expand,scalarize<when=needed>,\
               flatten-fuse,preshader,dce,flatten-fuse,require-flat",
    },
    NamedPipeline {
        name: "legalize-hlsl",
        summary: "makes valid what an HLSL front end writes",
        text: "inline,inline-opaque,legalize-values,resolve-handles,legalize-multidim-array,\
               interpolate-fixup,place-interlock,legalize-values,require-legal",
    },
    NamedPipeline {
        name: "legalize-values",
        summary: "finds the handle, the pointer or the constant that each local stands for",
        text: "repeat<max=1200>(fix-storage-class,copy-propagate-arrays,promote-handles,sroa,promote,\
               fold<rounding=target>,simplify-flow,drop-undefined-stores,dce<keep=listed>,constant-offsets,unroll<grow=marked,loops=marked,max=4096>)",
    },
    NamedPipeline {
        name: "flatten-flow",
        summary: "inlines, unrolls and predicates",
        text: "hook-start,leaf-calls,promote,fold,simplify-flow,dce,inline<hints=ignore>,hook-inlined,\
               repeat<max=1200>(repeat(sroa,promote,fold,simplify-flow,cse,dce,compact),unroll-all),linearize,compact",
    },
    NamedPipeline {
        name: "flatten-fold",
        summary: "folds, reassociates and shares, to a fixpoint",
        text: "load-vectors,repeat<max=64>(repeat(sroa,promote,unfuse,fold,expand,cse,dce),reassociate,share,cse,fuse-lanes,compact)",
    },
    NamedPipeline {
        name: "flatten-fuse",
        summary: "packs what is left into the target's larger ops",
        text: "repeat(fuse-sums,fold,cse,dce),repeat(fuse,fold,cse,dce,fuse-lanes)",
    },
];
