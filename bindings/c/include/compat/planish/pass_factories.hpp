// The functions that make a token for each pass. Most stand for a flag of planish-opt.

#ifndef PLANISH_COMPAT_PASS_FACTORIES_HPP
#define PLANISH_COMPAT_PASS_FACTORIES_HPP

#include "optimizer_class.hpp"

#include <locale>
#include <sstream>

namespace spvtools {

namespace opt {
struct DescriptorSetAndBinding {
    std::uint32_t descriptor_set;
    std::uint32_t binding;
};
} // namespace opt

inline namespace planish {

#define PLANISH_FLAG_PASS(factory, flag) \
    inline Optimizer::PassToken factory() { return Optimizer::PassToken::of_flag(flag); }
#define PLANISH_PIPELINE_PASS(factory, text) \
    inline Optimizer::PassToken factory() { return Optimizer::PassToken::of_pipeline(text); }

PLANISH_FLAG_PASS(CreateBlockMergePass, "--merge-blocks")
PLANISH_FLAG_PASS(CreateCanonicalizeIdsPass, "--canonicalize-ids")
PLANISH_FLAG_PASS(CreateCCPPass, "--ccp")
PLANISH_FLAG_PASS(CreateCFGCleanupPass, "--cfg-cleanup")
PLANISH_FLAG_PASS(CreateCombineAccessChainsPass, "--combine-access-chains")
PLANISH_FLAG_PASS(CreateCompactIdsPass, "--compact-ids")
PLANISH_FLAG_PASS(CreateConvertRelaxedToHalfPass, "--convert-relaxed-to-half")
PLANISH_FLAG_PASS(CreateCopyPropagateArraysPass, "--copy-propagate-arrays")
PLANISH_FLAG_PASS(CreateDeadBranchElimPass, "--eliminate-dead-branches")
PLANISH_FLAG_PASS(CreateDeadInsertElimPass, "--eliminate-dead-inserts")
PLANISH_FLAG_PASS(CreateDeadVariableEliminationPass, "--eliminate-dead-variables")
PLANISH_FLAG_PASS(CreateDescriptorArrayScalarReplacementPass, "--descriptor-array-scalar-replacement")
PLANISH_FLAG_PASS(CreateDescriptorCompositeScalarReplacementPass, "--descriptor-composite-scalar-replacement")
PLANISH_FLAG_PASS(CreateDescriptorScalarReplacementPass, "--descriptor-scalar-replacement")
PLANISH_FLAG_PASS(CreateEliminateDeadConstantPass, "--eliminate-dead-const")
PLANISH_FLAG_PASS(CreateEliminateDeadFunctionsPass, "--eliminate-dead-functions")
PLANISH_FLAG_PASS(CreateEliminateDeadInputComponentsSafePass, "--eliminate-dead-input-components")
PLANISH_FLAG_PASS(CreateEliminateDeadMembersPass, "--eliminate-dead-members")
PLANISH_FLAG_PASS(CreateFixFuncCallArgumentsPass, "--fix-func-call-param")
PLANISH_FLAG_PASS(CreateFixStorageClassPass, "--fix-storage-class")
PLANISH_FLAG_PASS(CreateFlattenDecorationPass, "--flatten-decorations")
PLANISH_FLAG_PASS(CreateFoldSpecConstantOpAndCompositePass, "--fold-spec-const-op-composite")
PLANISH_FLAG_PASS(CreateFreezeSpecConstantValuePass, "--freeze-spec-const")
PLANISH_FLAG_PASS(CreateGraphicsRobustAccessPass, "--graphics-robust-access")
PLANISH_FLAG_PASS(CreateIfConversionPass, "--if-conversion")
PLANISH_FLAG_PASS(CreateInlineExhaustivePass, "--inline-entry-points-exhaustive")
PLANISH_FLAG_PASS(CreateInlineOpaquePass, "--inline-entry-points-opaque")
PLANISH_FLAG_PASS(CreateInsertExtractElimPass, "--eliminate-insert-extract")
PLANISH_FLAG_PASS(CreateInterpolateFixupPass, "--interpolate-fixup")
PLANISH_FLAG_PASS(CreateLegalizeMultidimArrayPass, "--legalize-multidim-array")
PLANISH_FLAG_PASS(CreateLocalAccessChainConvertPass, "--convert-local-access-chains")
PLANISH_FLAG_PASS(CreateLocalMultiStoreElimPass, "--eliminate-local-multi-store")
PLANISH_FLAG_PASS(CreateLocalRedundancyEliminationPass, "--local-redundancy-elimination")
PLANISH_FLAG_PASS(CreateLocalSingleBlockLoadStoreElimPass, "--eliminate-local-single-block")
PLANISH_FLAG_PASS(CreateLocalSingleStoreElimPass, "--eliminate-local-single-store")
PLANISH_FLAG_PASS(CreateLoopInvariantCodeMotionPass, "--loop-invariant-code-motion")
PLANISH_FLAG_PASS(CreateMergeReturnPass, "--merge-return")
PLANISH_FLAG_PASS(CreateOpExtInstWithForwardReferenceFixupPass, "--fix-opextinst-opcodes")
PLANISH_FLAG_PASS(CreatePrivateToLocalPass, "--private-to-local")
PLANISH_FLAG_PASS(CreateRedundancyEliminationPass, "--redundancy-elimination")
PLANISH_FLAG_PASS(CreateRelaxFloatOpsPass, "--relax-float-ops")
PLANISH_FLAG_PASS(CreateRemoveDontInlinePass, "--remove-dont-inline")
PLANISH_FLAG_PASS(CreateRemoveDuplicatesPass, "--remove-duplicates")
PLANISH_FLAG_PASS(CreateRemoveUnusedInterfaceVariablesPass, "--remove-unused-interface-variables")
PLANISH_FLAG_PASS(CreateReplaceDescArrayAccessUsingVarIndexPass, "--replace-desc-array-access-using-var-index")
PLANISH_FLAG_PASS(CreateReplaceInvalidOpcodePass, "--replace-invalid-opcode")
PLANISH_FLAG_PASS(CreateResolveBindingConflictsPass, "--resolve-binding-conflicts")
PLANISH_FLAG_PASS(CreateSimplificationPass, "--simplify-instructions")
PLANISH_FLAG_PASS(CreateSplitCombinedImageSamplerPass, "--split-combined-image-sampler")
PLANISH_FLAG_PASS(CreateSpreadVolatileSemanticsPass, "--spread-volatile-semantics")
PLANISH_FLAG_PASS(CreateSSARewritePass, "--ssa-rewrite")
PLANISH_FLAG_PASS(CreateStrengthReductionPass, "--strength-reduction")
PLANISH_FLAG_PASS(CreateStripDebugInfoPass, "--strip-debug")
PLANISH_FLAG_PASS(CreateStripNonSemanticInfoPass, "--strip-nonsemantic")
PLANISH_FLAG_PASS(CreateStripReflectInfoPass, "--strip-reflect")
PLANISH_FLAG_PASS(CreateTrimCapabilitiesPass, "--trim-capabilities")
PLANISH_FLAG_PASS(CreateUnifyConstantPass, "--unify-const")
PLANISH_FLAG_PASS(CreateUpgradeMemoryModelPass, "--upgrade-memory-model")
PLANISH_FLAG_PASS(CreateVectorDCEPass, "--vector-dce")
PLANISH_FLAG_PASS(CreateWrapOpKillPass, "--wrap-opkill")

PLANISH_PIPELINE_PASS(CreateEliminateDeadInputComponentsPass, "eliminate-dead-components<of=inputs>")
PLANISH_PIPELINE_PASS(CreateEliminateDeadOutputComponentsPass, "eliminate-dead-components<of=outputs>")
PLANISH_PIPELINE_PASS(CreateInvocationInterlockPlacementPass, "place-interlock")

// These do nothing in SPIRV-Tools either.
PLANISH_PIPELINE_PASS(CreateNullPass, "")
PLANISH_PIPELINE_PASS(CreatePropagateLineInfoPass, "")
PLANISH_PIPELINE_PASS(CreateRedundantLineInfoElimPass, "")

// Planish has no pass for these. They compile, and a run that has one fails with its name.
PLANISH_FLAG_PASS(CreateAmdExtToKhrPass, "--amd-ext-to-khr")
PLANISH_FLAG_PASS(CreateCodeSinkingPass, "--code-sink")
PLANISH_FLAG_PASS(CreateConvertToUntypedPass, "--convert-to-untyped")
PLANISH_FLAG_PASS(CreateLoopPeelingPass, "--loop-peeling")
PLANISH_FLAG_PASS(CreateLoopUnswitchPass, "--loop-unswitch")
PLANISH_FLAG_PASS(CreateWorkaround1209Pass, "--workaround-1209")
PLANISH_PIPELINE_PASS(CreateInterfaceVariableScalarReplacementPass, "interface-variable-scalar-replacement")

#undef PLANISH_FLAG_PASS
#undef PLANISH_PIPELINE_PASS

inline Optimizer::PassToken CreateLoopFissionPass(std::size_t) {
    return Optimizer::PassToken::of_flag("--loop-fission");
}

inline Optimizer::PassToken CreateLoopFusionPass(std::size_t) {
    return Optimizer::PassToken::of_flag("--loop-fusion");
}

inline Optimizer::PassToken CreateModifyMaximalReconvergencePass(bool) {
    return Optimizer::PassToken::of_flag("--modify-maximal-reconvergence");
}

inline Optimizer::PassToken CreateStructPackingPass(const char *, const char *) {
    return Optimizer::PassToken::of_flag("--struct-packing");
}

// Only full unrolling is implemented.
inline Optimizer::PassToken CreateLoopUnrollPass(bool fully_unroll, int /* factor */ = 0) {
    return Optimizer::PassToken::of_flag(fully_unroll ? "--loop-unroll" : "--loop-unroll-partial");
}

// The rest take arguments, and are implemented.

inline Optimizer::PassToken CreateAggressiveDCEPass(bool preserve_interface = false, bool remove_outputs = false) {
    if (remove_outputs && !preserve_interface) {
        return Optimizer::PassToken::of_pipeline("dce,remove-unused-ports<outputs=remove>");
    }
    return Optimizer::PassToken::of_flag("--eliminate-dead-code-aggressive", preserve_interface);
}

inline Optimizer::PassToken CreateScalarReplacementPass(std::uint32_t size_limit = 0) {
    return Optimizer::PassToken::of_flag("--scalar-replacement=" + std::to_string(size_limit));
}

inline Optimizer::PassToken CreateReduceLoadSizePass(double threshold = 0.9) {
    // The program's own locale may write a comma for the point.
    std::ostringstream flag;
    flag.imbue(std::locale::classic());
    flag << "--reduce-load-size=" << threshold;
    return Optimizer::PassToken::of_flag(flag.str());
}

inline Optimizer::PassToken CreateSwitchDescriptorSetPass(std::uint32_t from, std::uint32_t to) {
    return Optimizer::PassToken::of_flag("--switch-descriptorset=" + std::to_string(from) + ":" + std::to_string(to));
}

inline Optimizer::PassToken CreateConvertToSampledImagePass(const std::vector<opt::DescriptorSetAndBinding> &slots) {
    std::string flag = "--convert-to-sampled-image= ";
    for (const opt::DescriptorSetAndBinding &slot : slots) {
        flag += std::to_string(slot.descriptor_set) + ":" + std::to_string(slot.binding) + " ";
    }
    return Optimizer::PassToken::of_flag(flag);
}

inline Optimizer::PassToken
CreateSetSpecConstantDefaultValuePass(const std::unordered_map<std::uint32_t, std::string> &texts) {
    std::string flag = "--set-spec-const-default-value= ";
    for (const auto &text : texts) {
        flag += std::to_string(text.first) + ":" + text.second + " ";
    }
    return Optimizer::PassToken::of_flag(flag);
}

inline Optimizer::PassToken
CreateSetSpecConstantDefaultValuePass(const std::unordered_map<std::uint32_t, std::vector<std::uint32_t>> &bits) {
    const auto add = [bits](PlanishOptimizer *optimizer) -> PlanishOptStatus {
        for (const auto &constant : bits) {
            const std::vector<std::uint32_t> &words = constant.second;
            const PlanishOptStatus status =
                planish_opt_add_spec_default(optimizer, constant.first, words.data(), words.size());
            if (status != PLANISH_OPT_OK) {
                return status;
            }
        }
        return PLANISH_OPT_OK;
    };
    return Optimizer::PassToken{"set-spec-const-default-value", add, nullptr};
}

// A run that succeeds fills the two sets with what the stage reads.
inline Optimizer::PassToken CreateAnalyzeLiveInputPass(std::unordered_set<std::uint32_t> *locations,
                                                       std::unordered_set<std::uint32_t> *built_ins) {
    const auto collect = [locations, built_ins](const PlanishOptOutput *output) {
        const auto set_of = [](PlanishOptWords words) {
            return std::unordered_set<std::uint32_t>(words.data, words.data + words.count);
        };
        *locations = set_of(planish_opt_output_live_locations(output));
        *built_ins = set_of(planish_opt_output_live_built_ins(output));
    };
    return Optimizer::PassToken{"analyze-live-input", planish_opt_add_live_input_analysis, collect};
}

// The two sets are read when a run starts.
inline Optimizer::PassToken CreateEliminateDeadOutputStoresPass(std::unordered_set<std::uint32_t> *locations,
                                                                std::unordered_set<std::uint32_t> *built_ins) {
    const auto add = [locations, built_ins](PlanishOptimizer *optimizer) {
        const std::vector<std::uint32_t> live_locations(locations->begin(), locations->end());
        const std::vector<std::uint32_t> live_built_ins(built_ins->begin(), built_ins->end());
        return planish_opt_add_dead_output_removal(optimizer, live_locations.data(), live_locations.size(),
                                                   live_built_ins.data(), live_built_ins.size());
    };
    return Optimizer::PassToken{"eliminate-dead-output-stores", add, nullptr};
}

} // namespace planish
} // namespace spvtools

#endif
