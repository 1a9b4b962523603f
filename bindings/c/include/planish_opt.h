// Planish's optimizer for SPIR-V. This file is generated from the sources of the crate planish-capi.
//
// Make an optimizer, add passes, and run it on any number of modules. Any number of threads may run
// one optimizer at once. A call that changes or destroys it must be the only call on it at that time.
//
// Each pointer is null, or is valid for the length of the call. A string ends in a zero byte, and is
// UTF-8. The library keeps no pointer but the callback and its data, and no panic leaves it.

#ifndef PLANISH_OPT_H
#define PLANISH_OPT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// What one run has given.
typedef struct PlanishOptOutput PlanishOptOutput;

// A shader that is ready for its variants to be made.
typedef struct PlanishOptPrepared PlanishOptPrepared;

// A list of passes, with options.
typedef struct PlanishOptimizer PlanishOptimizer;

// What a message is. A later release may add kinds.
typedef uint32_t PlanishOptMessageKind;

// A message, which lasts until the callback returns. A later release may add fields at its end.
typedef struct PlanishOptMessage {
    // What it is.
    PlanishOptMessageKind kind;
    // Its text, in UTF-8.
    const char *text;
    // The source file that it is about, or an empty string.
    const char *file;
    // The line there, from 1, or 0 if none is known.
    uint32_t line;
    // The column, likewise.
    uint32_t column;
} PlanishOptMessage;

// Is given each message, on the thread of the call that caused it. It must return: it may not throw,
// or jump out.
typedef void (*PlanishOptMessageCallback)(void *user_data, const struct PlanishOptMessage *message);

// Whether a call has done its work. A later release may add reasons why not.
typedef uint32_t PlanishOptStatus;

// An option. All but the last are off at 0 and on at any other value.
typedef uint32_t PlanishOptOption;

// Words that belong to an output, and last as long as it does.
typedef struct PlanishOptWords {
    // The first of them.
    const uint32_t *data;
    // How many they are.
    size_t count;
} PlanishOptWords;

// A value for a specialization constant or a uniform.
typedef struct PlanishOptSetting {
    // The id or the name of a constant, or the name of a uniform, such as `lights[0].colour`.
    const char *name;
    // A number, `true` or `false`. A uniform takes one for each scalar, with commas between, or one for all.
    const char *value;
} PlanishOptSetting;

// It has.
#define PLANISH_OPT_OK 0

// A pointer is null, or an option, a flag or pipeline text is wrong.
#define PLANISH_OPT_BAD_ARGUMENT 1

// The module is not valid, or is over a limit.
#define PLANISH_OPT_BAD_INPUT 2

// A pass cannot do what it promises for this module.
#define PLANISH_OPT_REFUSED 3

// Planish has a fault. The optimizer can still be used.
#define PLANISH_OPT_INTERNAL_ERROR 4

// Why the call fails.
#define PLANISH_OPT_ERROR 0

// Something that was dropped or left undone.
#define PLANISH_OPT_WARNING 1

// The IR, under `PLANISH_OPT_PRINT_ALL`.
#define PLANISH_OPT_PRINTED_MODULE 2

// The time of a pass, under `PLANISH_OPT_TIME_REPORT`.
#define PLANISH_OPT_PASS_TIME 3

// Checks the input for more than the passes rely on. It is on by default.
#define PLANISH_OPT_VALIDATE 0

// Makes the layout of buffers part of that. It is on by default.
#define PLANISH_OPT_VALIDATE_LAYOUTS 1

// Allows in the input what an HLSL front end writes before legalization.
#define PLANISH_OPT_BEFORE_LEGALIZATION 2

// Verifies the module after each pass.
#define PLANISH_OPT_VERIFY_EACH 3

// Lets passes assume finite floats, and change how results round. It is on by default.
#define PLANISH_OPT_FAST_MATH 4

// Keeps the resources that nothing uses.
#define PLANISH_OPT_PRESERVE_BINDINGS 5

// Keeps the specialization constants that nothing uses.
#define PLANISH_OPT_PRESERVE_SPEC_CONSTANTS 6

// Sends the IR as a message, first and after each pass that changes it.
#define PLANISH_OPT_PRINT_ALL 7

// Sends the time of each pass as a message.
#define PLANISH_OPT_TIME_REPORT 8

// The largest id bound of the input and the output. The default is also the least, 4194303.
#define PLANISH_OPT_MAX_ID_BOUND 9

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the library, such as `0.1.0`. The string is never freed.
const char *planish_opt_version(void);

// The name of a pass, in alphabetical order from 0, or null after the last. The string is never freed.
const char *planish_opt_pass_name(size_t index);

// Makes an optimizer that has no passes.
struct PlanishOptimizer *planish_opt_create(void);

// Frees an optimizer. Its outputs stay. Null is allowed.
void planish_opt_destroy(struct PlanishOptimizer *optimizer);

// Says where messages go. With null, which is the default, they are dropped.
void planish_opt_set_message_callback(struct PlanishOptimizer *optimizer,
                                      PlanishOptMessageCallback callback,
                                      void *user_data);

// Sets an option.
PlanishOptStatus planish_opt_set_option(struct PlanishOptimizer *optimizer,
                                        PlanishOptOption option,
                                        uint32_t value);

// Says what the input is checked against, such as `vulkan1.2` or `spv1.5`. The output keeps the
// version of the input.
PlanishOptStatus planish_opt_set_target_env(struct PlanishOptimizer *optimizer, const char *name);

// Fixes a specialization constant before any pass runs. `constant` is its id or its name, and `value`
// is a number, `true` or `false`.
PlanishOptStatus planish_opt_specialize(struct PlanishOptimizer *optimizer,
                                        const char *constant,
                                        const char *value);

// Optimizes a module of at most 256 MiB. On success `*output` is to be freed with
// `planish_opt_destroy_output`, and on failure it is null.
PlanishOptStatus planish_opt_run(const struct PlanishOptimizer *optimizer,
                                 const uint32_t *input,
                                 size_t word_count,
                                 struct PlanishOptOutput **output);

// The optimized module.
struct PlanishOptWords planish_opt_output_words(const struct PlanishOptOutput *output);

// The locations that the analysis of live inputs has found, in ascending order.
struct PlanishOptWords planish_opt_output_live_locations(const struct PlanishOptOutput *output);

// The numbers of the built-ins that it has found, among `PointSize`, `ClipDistance` and `CullDistance`.
struct PlanishOptWords planish_opt_output_live_built_ins(const struct PlanishOptOutput *output);

// Frees an output. Null is allowed.
void planish_opt_destroy_output(struct PlanishOptOutput *output);

// Adds the passes of pipeline text, such as `O` or `inline,repeat(fold,dce)`.
PlanishOptStatus planish_opt_add_passes(struct PlanishOptimizer *optimizer, const char *pipeline);

// Adds the passes of one flag of spirv-opt, such as `-O` or `--scalar-replacement=64`. Unless
// `preserve_interface` is set, a flag that removes dead code also removes unused inputs.
PlanishOptStatus planish_opt_add_flag(struct PlanishOptimizer *optimizer,
                                      const char *flag,
                                      bool preserve_interface);

// Adds a step that gives a specialization constant a new default, by its bits, with the low word first.
PlanishOptStatus planish_opt_add_spec_default(struct PlanishOptimizer *optimizer,
                                              uint32_t spec_id,
                                              const uint32_t *bits,
                                              size_t word_count);

// Adds a step that finds the locations and the built-ins which the stage reads. The output has them.
PlanishOptStatus planish_opt_add_live_input_analysis(struct PlanishOptimizer *optimizer);

// Adds a step that removes the stores to the outputs which the next stage does not read. It takes what
// the analysis of that stage has found.
PlanishOptStatus planish_opt_add_dead_output_removal(struct PlanishOptimizer *optimizer,
                                                     const uint32_t *live_locations,
                                                     size_t location_count,
                                                     const uint32_t *live_built_ins,
                                                     size_t built_in_count);

// Reads and checks a module of at most 256 MiB, and does the work that no variant changes. It keeps a copy
// of the passes, the options and the callback that the optimizer has now. On success `*prepared` is to be
// freed with `planish_opt_destroy_prepared`, and on failure it is null.
PlanishOptStatus planish_opt_prepare(const struct PlanishOptimizer *optimizer,
                                     const uint32_t *input,
                                     size_t word_count,
                                     struct PlanishOptPrepared **prepared);

// Makes the variant that has these specialization constants fixed and these uniforms baked in. Each list
// has at most 65,536 settings. Any number of threads may call this on one prepared shader at once. `*output`
// is as from `planish_opt_run`.
PlanishOptStatus planish_opt_make_variant(const struct PlanishOptPrepared *prepared,
                                          const struct PlanishOptSetting *constants,
                                          size_t constant_count,
                                          const struct PlanishOptSetting *uniforms,
                                          size_t uniform_count,
                                          struct PlanishOptOutput **output);

// Frees a prepared shader. Its variants stay. Null is allowed.
void planish_opt_destroy_prepared(struct PlanishOptPrepared *prepared);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PLANISH_OPT_H */
