// The options of a run: spvtools::OptimizerOptions, and its C form spv_optimizer_options.
//
// SPIRV-Tools' core library defines spvOptimizerOptionsCreate and its fellows, and what they make can be
// read only by its own optimizer. So these are ours under other names, and macros at the end of this
// file give them the usual ones. No symbol of the core library is defined twice.

#ifndef PLANISH_COMPAT_OPTIONS_HPP
#define PLANISH_COMPAT_OPTIONS_HPP

#include "core_types.hpp"

// Which of the checks of the input a caller has turned off.
struct planish_compat_relaxations {
    bool before_legalization = false;
    bool logical_pointer = false;
    bool struct_store = false;
    bool block_layout = false;

    planish_compat_relaxations() = default;

#ifdef INCLUDE_SPIRV_TOOLS_LIBSPIRV_H_
    // The core library's validator options cannot be read either. They only ever allow more, so they
    // are taken to allow all that they can.
    planish_compat_relaxations(spv_validator_options) : before_legalization(true), block_layout(true) {}
#endif
};

struct planish_compat_options_t {
    bool run_validator = true;
    planish_compat_relaxations relaxations;
    std::uint32_t max_id_bound = 0x3fffff;
    bool preserve_bindings = false;
    bool preserve_spec_constants = false;
};

using planish_compat_options = planish_compat_options_t *;

inline planish_compat_options planish_compat_options_create() { return new planish_compat_options_t; }

inline void planish_compat_options_destroy(planish_compat_options options) { delete options; }

inline void planish_compat_set_run_validator(planish_compat_options options, bool run) {
    options->run_validator = run;
}

inline void planish_compat_set_max_id_bound(planish_compat_options options, std::uint32_t bound) {
    options->max_id_bound = bound;
}

inline void planish_compat_set_preserve_bindings(planish_compat_options options, bool preserve) {
    options->preserve_bindings = preserve;
}

inline void planish_compat_set_preserve_spec_constants(planish_compat_options options, bool preserve) {
    options->preserve_spec_constants = preserve;
}

namespace spvtools {

#ifdef INCLUDE_SPIRV_TOOLS_LIBSPIRV_HPP_

namespace planish_detail {
inline planish_compat_relaxations relaxations_of(spv_validator_options options) { return options; }
} // namespace planish_detail

#else

inline namespace planish {

// What the check of the input lets pass.
class ValidatorOptions {
public:
    void SetBeforeHlslLegalization(bool allow) { relaxations_.before_legalization = allow; }
    void SetRelaxLogicalPointer(bool allow) { relaxations_.logical_pointer = allow; }
    void SetRelaxStructStore(bool allow) { relaxations_.struct_store = allow; }
    void SetSkipBlockLayout(bool skip) { relaxations_.block_layout = skip; }

    // Planish always allows what these do.
    void SetRelaxBlockLayout(bool) {}
    void SetUniformBufferStandardLayout(bool) {}
    void SetScalarBlockLayout(bool) {}
    void SetWorkgroupScalarBlockLayout(bool) {}
    void SetAllowLocalSizeId(bool) {}
    void SetAllowOffsetTextureOperand(bool) {}
    void SetAllowVulkan32BitBitwise(bool) {}
    // Its messages always have the names that the module has.
    void SetFriendlyNames(bool) {}

    operator planish_compat_relaxations() const { return relaxations_; }

private:
    planish_compat_relaxations relaxations_;
};

} // namespace planish

namespace planish_detail {
inline planish_compat_relaxations relaxations_of(planish_compat_relaxations options) { return options; }
} // namespace planish_detail

#endif
} // namespace spvtools

template <typename Validation>
void planish_compat_set_validator_options(planish_compat_options options, const Validation &validation) {
    options->relaxations = spvtools::planish_detail::relaxations_of(validation);
}

namespace spvtools {

class PlanishOptimizerOptions {
public:
    void set_run_validator(bool run) { options_.run_validator = run; }
    void set_validator_options(const ValidatorOptions &validation) {
        planish_compat_set_validator_options(&options_, validation);
    }
    void set_max_id_bound(std::uint32_t bound) { options_.max_id_bound = bound; }
    void set_preserve_bindings(bool preserve) { options_.preserve_bindings = preserve; }
    void set_preserve_spec_constants(bool preserve) { options_.preserve_spec_constants = preserve; }

    // As with SPIRV-Tools' class, the C functions can change the options through this.
    operator planish_compat_options() const { return &options_; }

private:
    mutable planish_compat_options_t options_;
};

} // namespace spvtools

#define OptimizerOptions PlanishOptimizerOptions
#define spv_optimizer_options planish_compat_options
#define spv_optimizer_options_t planish_compat_options_t
#define spvOptimizerOptionsCreate planish_compat_options_create
#define spvOptimizerOptionsDestroy planish_compat_options_destroy
#define spvOptimizerOptionsSetRunValidator planish_compat_set_run_validator
#define spvOptimizerOptionsSetValidatorOptions planish_compat_set_validator_options
#define spvOptimizerOptionsSetMaxIdBound planish_compat_set_max_id_bound
#define spvOptimizerOptionsSetPreserveBindings planish_compat_set_preserve_bindings
#define spvOptimizerOptionsSetPreserveSpecConstants planish_compat_set_preserve_spec_constants

#endif
