// The types that the optimizer shares with the rest of SPIRV-Tools.
//
// Where SPIRV-Tools' headers can be found they are included, as its own optimizer.hpp does, so that a
// program can go on using its assembler and its validator. Otherwise the few types are defined here.
// Define PLANISH_COMPAT_STANDALONE to do without those headers even where they can be found.

#ifndef PLANISH_COMPAT_CORE_TYPES_HPP
#define PLANISH_COMPAT_CORE_TYPES_HPP

#include <cstddef>
#include <cstdint>
#include <functional>

#if !defined(PLANISH_COMPAT_STANDALONE) && defined(__has_include)
#if __has_include(<spirv-tools/libspirv.hpp>)
#include <spirv-tools/libspirv.hpp>
#endif
#endif

#ifndef INCLUDE_SPIRV_TOOLS_LIBSPIRV_H_

// The numbers are those of SPIRV-Tools, so that a value means the same on both sides.
enum spv_target_env {
    SPV_ENV_UNIVERSAL_1_0 = 0,
    SPV_ENV_UNIVERSAL_1_1 = 2,
    SPV_ENV_UNIVERSAL_1_2 = 10,
    SPV_ENV_UNIVERSAL_1_3 = 17,
    SPV_ENV_UNIVERSAL_1_4 = 20,
    SPV_ENV_UNIVERSAL_1_5 = 22,
    SPV_ENV_UNIVERSAL_1_6 = 24,

    SPV_ENV_VULKAN_1_0 = 1,
    SPV_ENV_VULKAN_1_1 = 18,
    SPV_ENV_VULKAN_1_1_SPIRV_1_4 = 21,
    SPV_ENV_VULKAN_1_2 = 23,
    SPV_ENV_VULKAN_1_3 = 25,
    SPV_ENV_VULKAN_1_4 = 26,

    SPV_ENV_OPENGL_4_0 = 5,
    SPV_ENV_OPENGL_4_1 = 6,
    SPV_ENV_OPENGL_4_2 = 7,
    SPV_ENV_OPENGL_4_3 = 8,
    SPV_ENV_OPENGL_4_5 = 9,

    // A run refuses these.
    SPV_ENV_OPENCL_1_2 = 11,
    SPV_ENV_OPENCL_2_0 = 13,
    SPV_ENV_OPENCL_2_1 = 3,
    SPV_ENV_OPENCL_2_2 = 4,
    SPV_ENV_OPENCL_EMBEDDED_1_2 = 12,
    SPV_ENV_OPENCL_EMBEDDED_2_0 = 14,
    SPV_ENV_OPENCL_EMBEDDED_2_1 = 15,
    SPV_ENV_OPENCL_EMBEDDED_2_2 = 16,
    SPV_ENV_WEBGPU_0 = 19,
    SPV_ENV_MAX = 27
};

enum spv_message_level_t {
    SPV_MSG_FATAL = 0,
    SPV_MSG_INTERNAL_ERROR = 1,
    SPV_MSG_ERROR = 2,
    SPV_MSG_WARNING = 3,
    SPV_MSG_INFO = 4,
    SPV_MSG_DEBUG = 5
};

struct spv_position_t {
    std::size_t line;
    std::size_t column;
    std::size_t index;
};

#endif

namespace spvtools {

#ifndef INCLUDE_SPIRV_TOOLS_LIBSPIRV_HPP_
// Is given the level, the source file, the position and the text of each message.
using MessageConsumer =
    std::function<void(spv_message_level_t, const char *, const spv_position_t &, const char *)>;
#endif

namespace planish_detail {

// The name that `--target-env` has for an environment. It goes by number, since an older libspirv.h
// lacks the later names.
inline const char *name_of(spv_target_env environment) {
    switch (static_cast<int>(environment)) {
    case 0: return "spv1.0";
    case 2: return "spv1.1";
    case 10: return "spv1.2";
    case 17: return "spv1.3";
    case 20: return "spv1.4";
    case 22: return "spv1.5";
    case 24: return "spv1.6";
    case 1: return "vulkan1.0";
    case 18: return "vulkan1.1";
    case 21: return "vulkan1.1spv1.4";
    case 23: return "vulkan1.2";
    case 25: return "vulkan1.3";
    case 26: return "vulkan1.4";
    case 5: case 6: case 7: case 8: case 9: return "opengl4.5";
    case 3: case 4: case 11: case 12: case 13: case 14: case 15: case 16: return "opencl";
    default: return "this spv_target_env";
    }
}

} // namespace planish_detail
} // namespace spvtools

#endif
