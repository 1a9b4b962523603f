// spvtools::Optimizer over Planish's C library, for programs that were written against SPIRV-Tools.
//
// Put the folder `compat` on the include path ahead of SPIRV-Tools', and link libplanish_capi in place of
// SPIRV-Tools-opt. It needs C++11. docs/spirv-opt.md lists what differs.

#ifndef PLANISH_COMPAT_OPTIMIZER_HPP
#define PLANISH_COMPAT_OPTIMIZER_HPP

// SPIRV-Tools' own header of this name has nothing to add after this one.
#define INCLUDE_SPIRV_TOOLS_OPTIMIZER_HPP_

#include "../planish/optimizer_class.hpp"
#include "../planish/pass_factories.hpp"

#endif
