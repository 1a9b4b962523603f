/* The C ABI of Planish's plugins. Generated from the crate planish-abi.
 *
 * A plugin is a shared library that has PLANISH_PLUGIN once:
 *
 *     PLANISH_PLUGIN(host, registrar) {
 *         PlanishPass pass = {sizeof pass, "my-pass", "what it does", run};
 *         host->add_pass(registrar, &pass);
 *     }
 *
 * Sizes. A struct that starts with `size` may grow in a later version. Set `size` to its sizeof,
 * also where the host fills it, and leave what you do not use 0.
 *
 * Memory. The host copies what it is given. The strings and the lists that it gives back are good
 * until the pass, the writer or the rule returns. Strings are UTF-8, and end in a NUL.
 *
 * Errors. A bad handle or argument fails the shader, with a message that names the plugin. From
 * then on each function does nothing, and gives 0, NULL or an empty list. After a pass the host
 * holds what it changed to the rules of SPIR-V and Vulkan, and declares the features that it needs.
 *
 * Ops. planish_ops.h has a builder and a view for each op, with named operands.
 *
 * Threads. A context belongs to the thread that it was given on. Calls on other threads run at the
 * same time. No exception may leave a plugin's function.
 */

#ifndef PLANISH_H
#define PLANISH_H

#include <stddef.h>
#include <stdint.h>

// The version of the ABI. A host loads plugins of its own version and of every earlier one.
#define PLANISH_ABI_VERSION 2

// A storage buffer, laid out as by `std430`.
#define PLANISH_BUFFER_STORAGE 1

// The same, which is only read.
#define PLANISH_BUFFER_READ_ONLY 2

// A uniform buffer, laid out as by `std140`.
#define PLANISH_BUFFER_UNIFORM 3

// As a binding: the one after the last of its set.
#define PLANISH_NEXT_BINDING 4294967295

// As a trip count: none is known.
#define PLANISH_UNKNOWN_TRIPS 4294967295

// Among the invocations of one subgroup.
#define PLANISH_WITHIN_SUBGROUP 1

// Among the invocations of one workgroup.
#define PLANISH_WITHIN_WORKGROUP 2

// These bits of a handle are a dense index for side tables, and are the same in every run. Values
// and types count apart. The other bits tell one call's handles from another's.
#define PLANISH_INDEX_MASK 16777215

// As a member's index: no member, but the value or the type itself.
#define PLANISH_WHOLE 4294967295

// `precise`: no rewrite may change its value.
#define PLANISH_FLAG_EXACT 1

// It may be worked out at medium precision.
#define PLANISH_FLAG_RELAXED 2

// It may differ between invocations, though it picks a resource.
#define PLANISH_FLAG_NON_UNIFORM 4

// The author wants this loop unrolled, this branch flattened or this function inlined.
#define PLANISH_FLAG_EXPAND 8

// The author wants this loop, branch or function left as it is.
#define PLANISH_FLAG_KEEP 16

// This call has no effect, and depends only on its operands.
#define PLANISH_FLAG_PURE 32

// Each lane of the result depends on the same lane of each vector operand, and on no other.
#define PLANISH_PROP_LANEWISE 1

// The two operands may change places.
#define PLANISH_PROP_COMMUTATIVE 2

// The operands alone decide the result.
#define PLANISH_PROP_PURE 4

// It may run where the program would not have run it, whatever its operands are.
#define PLANISH_PROP_SPECULATABLE 8

// It depends on which other invocations run it.
#define PLANISH_PROP_CONVERGENT 16

// It reads memory.
#define PLANISH_PROP_READS 32

// It writes memory, or has another effect that must stay.
#define PLANISH_PROP_WRITES 64

// It holds blocks.
#define PLANISH_PROP_CONSTRUCT 128

// It ends a block.
#define PLANISH_PROP_TERMINATOR 256

// It ends a block by going to another.
#define PLANISH_PROP_JUMP 512

// The type of an instruction that has no result.
#define PLANISH_TYPE_VOID 1

// A boolean.
#define PLANISH_TYPE_BOOL 2

// A signed integer of `width` bits.
#define PLANISH_TYPE_SINT 3

// An unsigned integer of `width` bits.
#define PLANISH_TYPE_UINT 4

// A float of `width` bits.
#define PLANISH_TYPE_FLOAT 5

// A vector of `count` lanes of type `element`.
#define PLANISH_TYPE_VECTOR 6

// A matrix of `count` columns of type `element`.
#define PLANISH_TYPE_MATRIX 7

// An array of `element`, with a `length` and a `stride` if it has them.
#define PLANISH_TYPE_ARRAY 8

// A struct whose member types are `parts`.
#define PLANISH_TYPE_STRUCT 9

// A pointer to an `element` in `storage_class`.
#define PLANISH_TYPE_POINTER 10

// An image with texels of type `element`, which `image` describes.
#define PLANISH_TYPE_IMAGE 11

// A sampler.
#define PLANISH_TYPE_SAMPLER 12

// The image `element`, combined with a sampler.
#define PLANISH_TYPE_SAMPLED_IMAGE 13

// A type that the IR does not model.
#define PLANISH_TYPE_OPAQUE 14

// The level of a report after which the run goes on.
#define PLANISH_WARNING 1

// The level of a report that fails the shader. Nothing is written for it.
#define PLANISH_ERROR 2

// Before the first pass of `O`, `Os` and `flatten`.
#define PLANISH_HOOK_START 1

// After their inlining.
#define PLANISH_HOOK_INLINED 2

// After their last optimization, and before what the target lacks is spelled out.
#define PLANISH_HOOK_END 4

// A whole number from 0.
#define PLANISH_OPTION_NUMBER 1

// A finite 32-bit float.
#define PLANISH_OPTION_REAL 2

// One of a few words. The pass is given the word's index, and the first is the default.
#define PLANISH_OPTION_CHOICE 3

// The target has `if` and `switch`.
#define PLANISH_TARGET_BRANCHES 1

// The target has loops.
#define PLANISH_TARGET_LOOPS 2

// The target can call functions that are not its leaves.
#define PLANISH_TARGET_CALLS 4

// The target has arithmetic on vectors.
#define PLANISH_TARGET_VECTORS 8

// Uniform work is always hoisted, and the writer is given the preshader too.
#define PLANISH_TARGET_PRESHADER 16

// One call of a pass, a writer or a lint rule, with its module.
typedef struct PlanishContext PlanishContext;

// What a plugin registers with, while it is loaded.
typedef struct PlanishRegistrar PlanishRegistrar;

// Runs a pass, a writer or a lint rule. Calls on several threads may overlap.
typedef void (*PlanishCallback)(struct PlanishContext *cx, void *user);

// A pass to register. It must take any valid module, and leave a valid one.
typedef struct PlanishPass {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // Its name in pipeline text.
    const char *name;
    // One line for `planish passes`.
    const char *summary;
    // The function that edits a module.
    PlanishCallback run;
    // What `run` is given as `user`.
    void *user;
    // PLANISH_HOOK_ bits: where the built-in pipelines run it.
    uint32_t hooks;
} PlanishPass;

// Something that pipeline text can set, as in `my-pass<limit=4>`.
typedef struct PlanishPassOption {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name of a pass that this plugin has registered.
    const char *pass;
    // Its name in pipeline text.
    const char *name;
    // One line that says what it sets.
    const char *summary;
    // The words of a choice, separated by commas.
    const char *choices;
    // The default of a number or a real.
    double preset;
    // A PLANISH_OPTION_ constant.
    uint32_t kind;
} PlanishPassOption;

// A named pipeline to register.
typedef struct PlanishPipeline {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // Its name in pipeline text.
    const char *name;
    // One line for `planish passes`.
    const char *summary;
    // Pipeline text.
    const char *text;
} PlanishPipeline;

// Handles or numbers.
typedef struct PlanishList {
    // The first item. It may be NULL if there are none.
    const uint32_t *items;
    // How many items there are.
    size_t count;
} PlanishList;

// A target to register: what a backend can run, and how its output is written.
typedef struct PlanishTarget {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // Its name for --target.
    const char *name;
    // One line for `planish targets`.
    const char *summary;
    // Pipeline text. With none it is `O`.
    const char *pipeline;
    // Built-in ops and functions, as --leaves takes them. `+` and `-` edit those of `vulkan`.
    const char *leaves;
    // The leaves that stay out of a preshader, in the same form.
    const char *barriers;
    // Pairs of an op and its cost, where that is not the op table's.
    struct PlanishList costs;
    // The file extensions of the writer's formats, separated by commas. The first is the default.
    // One named `spv` is SPIR-V, which `planish run` and `planish check` then execute.
    const char *formats;
    // The writer. With none, the output is Planish's own SPIR-V.
    PlanishCallback write;
    // What `write` is given as `user`.
    void *user;
    // PLANISH_TARGET_ bits.
    uint32_t features;
} PlanishTarget;

// A rule of `planish lint`. It reports each finding as a warning.
typedef struct PlanishLint {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name that its findings carry.
    const char *name;
    // One line that says what it finds.
    const char *summary;
    // Why it matters, for --explain.
    const char *explanation;
    // The function that looks at a module.
    PlanishCallback run;
    // What `run` is given as `user`.
    void *user;
} PlanishLint;

// A value or a type; 0 is none. Instructions, constants, globals, parameters, blocks and functions
// are all values. A handle is good until its call returns, or until what it names is removed.
typedef uint32_t PlanishHandle;

// The module as a whole, and the settings of the run.
typedef struct PlanishModuleInfo {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name of the target.
    const char *target;
    // The minor version of SPIR-V 1.
    uint32_t spirv_minor;
    // SPIR-V's addressing model.
    uint32_t addressing;
    // SPIR-V's memory model.
    uint32_t memory_model;
    // The index of every value so far is below this.
    uint32_t value_count;
    // How many entry points there are.
    uint32_t entry_point_count;
    // How many execution modes there are, over all entry points.
    uint32_t mode_count;
    // How many SPIR-V extensions are declared.
    uint32_t extension_count;
    // SPIR-V capabilities.
    struct PlanishList capabilities;
    // Every function.
    struct PlanishList functions;
    // Variables and specialization constants, each after its operands.
    struct PlanishList globals;
} PlanishModuleInfo;

// A function that a pipeline stage can start at.
typedef struct PlanishEntryPoint {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name that the client API knows it by.
    const char *name;
    // SPIR-V's execution model.
    uint32_t stage;
    // The function that it runs.
    PlanishHandle function;
    // The variables that the input listed.
    struct PlanishList variables;
} PlanishEntryPoint;

// A SPIR-V execution mode, or a decoration.
typedef struct PlanishAnnotation {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The function of a mode, or the value or the type of a decoration.
    PlanishHandle subject;
    // The member of a struct that is decorated, or PLANISH_WHOLE.
    uint32_t member;
    // SPIR-V's number for it.
    uint32_t kind;
    // Literals, text or declarations.
    struct PlanishList operands;
} PlanishAnnotation;

// What the op table and the target say of an op.
typedef struct PlanishOpInfo {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // Its name in IR text.
    const char *name;
    // PLANISH_PROP_ bits.
    uint32_t props;
    // The SPIR-V opcode that takes the same operands, or 0.
    uint32_t opcode;
    // The instruction of GLSL.std.450 that takes the same operands, or 0.
    uint32_t glsl;
    // Whether the target has it.
    uint32_t is_leaf;
    // A rough time on the target, where one addition is 1.
    uint32_t cost;
} PlanishOpInfo;

// A type. The fields that its kind does not use are 0.
typedef struct PlanishTypeInfo {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // A PLANISH_TYPE_ constant.
    uint32_t kind;
    // The bits of an integer or a float.
    uint32_t width;
    // The lanes of a vector, or the columns of a matrix.
    uint32_t count;
    // A vector's lane, a matrix's column, an array's element, a pointer's pointee, an image's texel
    // or a sampled image's image.
    PlanishHandle element;
    // An array's length: a constant or a specialization constant. A runtime array has none.
    PlanishHandle length;
    // The ArrayStride of an array or a pointer.
    uint32_t stride;
    // A pointer's SPIR-V storage class.
    uint32_t storage_class;
    // The operands of OpTypeImage after the texel: Dim, Depth, Arrayed, MS, Sampled and Format.
    uint32_t image[6];
    // A struct's member types, or an opaque type's opcode and operands as values.
    struct PlanishList parts;
} PlanishTypeInfo;

// A place in the shader's source.
typedef struct PlanishSourceLine {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name of the file.
    const char *file;
    // The line, from 1.
    uint32_t line;
    // The column, from 1, or 0 if it is not known.
    uint32_t column;
} PlanishSourceLine;

// A text or a file that pipeline text can give a pass, as in `my-pass<prefix="a b",table=remap.txt>`.
typedef struct PlanishTextOption {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name of a pass that this plugin has registered.
    const char *pass;
    // Its name in pipeline text.
    const char *name;
    // One line that says what it sets.
    const char *summary;
    // The default of a text. A file has none.
    const char *preset;
    // Whether it names a file, which the host reads.
    uint32_t is_file;
} PlanishTextOption;

// A scalar or a vector, as an evaluator sees it.
typedef struct PlanishNumber {
    // The PLANISH_TYPE_ constant of a lane.
    uint32_t kind;
    // The bits of an integer or a float.
    uint32_t width;
    // How many lanes it has, from 1 to 4.
    uint32_t count;
    // The bits of each lane, at the low end.
    uint64_t lanes[4];
} PlanishNumber;

// Fills the lanes of `result`, whose type is set, and says whether the op is defined for these
// operands. Calls on several threads may overlap.
typedef uint32_t (*PlanishEvaluator)(const struct PlanishNumber *operands,
                                     size_t count,
                                     struct PlanishNumber *result,
                                     void *user);

// An op of the plugin's own. An instruction of it has one of the PLANISH_OP_INTRINSIC_ ops, and the
// name as its first operand.
typedef struct PlanishIntrinsic {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // Its name in IR text: words that are joined by dots, as in `acme.mul_high`.
    const char *name;
    // One line for `planish passes`.
    const char *summary;
    // Scalars and vectors as IR text spells them, as in `u32, vec2<f32> -> f32` or `u32 -> void`.
    // `T` stands for any one of them, as in `T, T -> T`.
    const char *signature;
    // What `fold` and the interpreter work it out with, or NULL. Only a pure op can have one.
    PlanishEvaluator evaluate;
    // What `evaluate` is given as `user`.
    void *user;
    // The PLANISH_PROP_ bits PURE, SPECULATABLE, COMMUTATIVE, LANEWISE, CONVERGENT, READS and WRITES.
    // With none it is taken to write.
    uint32_t props;
    // A rough time, where one addition is 1.
    uint32_t cost;
} PlanishIntrinsic;

// The contents of a file.
typedef struct PlanishBytes {
    // The first byte. It may be NULL if there are none.
    const uint8_t *items;
    // How many bytes there are.
    size_t count;
} PlanishBytes;

// Helper functions that a plugin ships. They are compiled when the first is linked.
typedef struct PlanishLibrary {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // A file's name, whose extension tells the language: `.glsl`, `.wgsl`, `.spv` or `.pir`.
    const char *name;
    // What that file would hold. It needs no entry point.
    struct PlanishBytes source;
} PlanishLibrary;

// Replaces `inst`, or leaves it to the next lowering. Calls on several threads may overlap.
typedef void (*PlanishLoweringHook)(struct PlanishContext *cx, PlanishHandle inst, void *user);

// Says that a target lacks an op, and gives either a helper function or a hook in its place.
typedef struct PlanishLowering {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name of a target that this plugin has registered.
    const char *target;
    // The name in IR text of an op, which may be a plugin's.
    const char *op;
    // NULL, or the only type on which the target lacks it: `int8` to `int64`, `float16` to `float64`.
    const char *only_for;
    // The name of a library that this plugin has registered.
    const char *library;
    // The function of that library. The overload that fits the operands and the result is called.
    const char *helper;
    // The function that rewrites an instruction.
    PlanishLoweringHook hook;
    // What `hook` is given as `user`.
    void *user;
} PlanishLowering;

// A buffer to add to a module.
typedef struct PlanishBuffer {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The name of its variable, or NULL.
    const char *name;
    // The types of the members of its block. The host gives them offsets and strides.
    struct PlanishList members;
    // A PLANISH_BUFFER_ constant.
    uint32_t kind;
    // Its descriptor set.
    uint32_t set;
    // A binding that is free, or PLANISH_NEXT_BINDING.
    uint32_t binding;
} PlanishBuffer;

// The least and the greatest value of an integer. For a signed one, cast each to `int64_t`.
typedef struct PlanishRange {
    // The size of this struct in bytes, as the plugin was compiled.
    size_t size;
    // The least.
    uint64_t low;
    // The greatest.
    uint64_t high;
} PlanishRange;

// The host's functions. The table is good for the life of the process.
typedef struct PlanishHost {
    // The size of the host's table in bytes.
    size_t size;
    // The newest version of the ABI that the host has.
    uint32_t abi_version;
    // Registers a pass.
    void (*add_pass)(struct PlanishRegistrar *registrar, const struct PlanishPass *pass);
    // Gives an option to a pass that this plugin has registered.
    void (*add_option)(struct PlanishRegistrar *registrar, const struct PlanishPassOption *option);
    // Registers a pipeline that pipeline text can use by name.
    void (*add_pipeline)(struct PlanishRegistrar *registrar, const struct PlanishPipeline *pipeline);
    // Registers a target.
    void (*add_target)(struct PlanishRegistrar *registrar, const struct PlanishTarget *target);
    // Registers a lint rule.
    void (*add_lint)(struct PlanishRegistrar *registrar, const struct PlanishLint *lint);
    // Makes the loading fail.
    void (*refuse)(struct PlanishRegistrar *registrar, const char *reason);
    // The value of an option of the running pass.
    double (*option)(struct PlanishContext *cx, const char *name);
    // Reports a PLANISH_WARNING or a PLANISH_ERROR, on the source line of `value` if there is one.
    // `help` may be NULL.
    void (*report)(struct PlanishContext *cx,
                   uint32_t level,
                   PlanishHandle value,
                   const char *message,
                   const char *help);
    // Whether the call has not failed so far.
    uint32_t (*is_ok)(struct PlanishContext *cx);
    // The index, among the target's formats, of the one that the writer is asked for.
    uint32_t (*format)(struct PlanishContext *cx);
    // Adds to the writer's output.
    void (*emit)(struct PlanishContext *cx, const uint8_t *bytes, size_t count);
    // The module's preshader, with handles of its own, or NULL.
    struct PlanishContext *(*preshader)(struct PlanishContext *cx);
    // The module as IR text.
    const char *(*text)(struct PlanishContext *cx);
    // Fills `info` for the module as it is now.
    void (*module_info)(struct PlanishContext *cx, struct PlanishModuleInfo *info);
    // The name of the SPIR-V extension at `index`.
    const char *(*extension)(struct PlanishContext *cx, uint32_t index);
    // Fills `entry` for the entry point at `index`.
    void (*entry_point)(struct PlanishContext *cx, uint32_t index, struct PlanishEntryPoint *entry);
    // Fills `mode` for the execution mode at `index`.
    void (*mode)(struct PlanishContext *cx, uint32_t index, struct PlanishAnnotation *mode);
    // Declares a SPIR-V capability, unless the module has it.
    void (*add_capability)(struct PlanishContext *cx, uint32_t capability);
    // Declares a SPIR-V extension, unless the module has it.
    void (*add_extension)(struct PlanishContext *cx, const char *name);
    // Replaces an entry point, or adds one where `index` is their count. NULL removes it.
    void (*set_entry_point)(struct PlanishContext *cx, uint32_t index, const struct PlanishEntryPoint *entry);
    // Replaces an execution mode, or adds one where `index` is their count. NULL removes it.
    void (*set_mode)(struct PlanishContext *cx, uint32_t index, const struct PlanishAnnotation *mode);
    // The instructions that have one of `ops`, or with an empty list all, in program order. `root`
    // is a function, a block or a construct, or 0 for the whole module.
    struct PlanishList (*find)(struct PlanishContext *cx, PlanishHandle root, struct PlanishList ops);
    // The same instructions, each as its handle, op, type, flags, count of operands and then those
    // operands. For a pass that reads many, this is faster than a call for each.
    struct PlanishList (*scan)(struct PlanishContext *cx, PlanishHandle root, struct PlanishList ops);
    // The first instruction of a block. Given an instruction, the one after it. 0 at the end.
    PlanishHandle (*next)(struct PlanishContext *cx, PlanishHandle value);
    // The last instruction of a block. Given an instruction, the one before it. 0 at the start.
    PlanishHandle (*previous)(struct PlanishContext *cx, PlanishHandle value);
    // Whether a handle is good. A bad one is no error here.
    uint32_t (*is_live)(struct PlanishContext *cx, PlanishHandle handle);
    // A PLANISH_OP_ constant, or an op that is newer than this header.
    uint32_t (*op)(struct PlanishContext *cx, PlanishHandle value);
    // Fills `info` for an op.
    void (*op_info)(struct PlanishContext *cx, uint32_t op, struct PlanishOpInfo *info);
    // The type of a value. For a function it is the type that it returns.
    PlanishHandle (*type_of)(struct PlanishContext *cx, PlanishHandle value);
    // The operand at `index`. A function's operand is its body, and a block's are its parameters.
    PlanishHandle (*operand)(struct PlanishContext *cx, PlanishHandle value, uint32_t index);
    // Copies up to `room` operands to `out`, and gives how many there are.
    uint32_t (*operands)(struct PlanishContext *cx, PlanishHandle value, PlanishHandle *out, size_t room);
    // The PLANISH_FLAG_ bits of a value.
    uint32_t (*flags)(struct PlanishContext *cx, PlanishHandle value);
    // The empty block that a construct's exits go to. Its parameters are the construct's results.
    PlanishHandle (*merge)(struct PlanishContext *cx, PlanishHandle construct);
    // The block that a jump goes to.
    PlanishHandle (*target)(struct PlanishContext *cx, PlanishHandle jump);
    // The block of a parameter, or the construct or the function of a block.
    PlanishHandle (*owner)(struct PlanishContext *cx, PlanishHandle value);
    // Fills `info` for a type.
    void (*type_info)(struct PlanishContext *cx, PlanishHandle ty, struct PlanishTypeInfo *info);
    // The type that fits `info`. A struct or an opaque type is new each time.
    PlanishHandle (*make_type)(struct PlanishContext *cx, const struct PlanishTypeInfo *info);
    // The bits of a scalar constant, or the word of a literal.
    uint64_t (*bits)(struct PlanishContext *cx, PlanishHandle value);
    // Gives a scalar, vector or matrix constant's lanes to `out`, which has room for 16, and says
    // how many they are. Any other value has none.
    uint32_t (*numbers)(struct PlanishContext *cx, PlanishHandle value, double *out);
    // The contents of a text, a string or an import.
    const char *(*string)(struct PlanishContext *cx, PlanishHandle value);
    // The scalar, vector or matrix constant that has these bits in each lane.
    PlanishHandle (*make_bits)(struct PlanishContext *cx, PlanishHandle ty, uint64_t bits);
    // The scalar, vector or matrix constant that has the nearest to `number` in each lane.
    PlanishHandle (*make_number)(struct PlanishContext *cx, PlanishHandle ty, double number);
    // A PLANISH_OP_COMPOSITE of these constants, or with no parts a PLANISH_OP_NULL, a
    // PLANISH_OP_UNDEF or a PLANISH_OP_TYPE.
    PlanishHandle (*make_constant)(struct PlanishContext *cx,
                                   uint32_t op,
                                   PlanishHandle ty,
                                   struct PlanishList parts);
    // An operand that is a plain word: an index, a mask or an opcode.
    PlanishHandle (*make_literal)(struct PlanishContext *cx, uint32_t word);
    // A PLANISH_OP_TEXT, a PLANISH_OP_STRING or a PLANISH_OP_IMPORT.
    PlanishHandle (*make_string)(struct PlanishContext *cx, uint32_t op, const char *text);
    // Adds an instruction before `anchor`, on its line and with its EXACT, RELAXED and NON_UNIFORM
    // flags. A block as the anchor means its end, and 0 means the module's globals. A `ty` of 0
    // means the one that the operands imply, or void. A construct takes blocks from make_block.
    PlanishHandle (*insert)(struct PlanishContext *cx,
                            PlanishHandle anchor,
                            uint32_t op,
                            PlanishHandle ty,
                            struct PlanishList operands);
    // Adds a jump to a merge, to a continuing block or to a loop's body, with a value for each of
    // that block's parameters.
    PlanishHandle (*insert_jump)(struct PlanishContext *cx,
                                 PlanishHandle anchor,
                                 PlanishHandle block,
                                 struct PlanishList operands);
    // An empty block, to be the operand of a new construct.
    PlanishHandle (*make_block)(struct PlanishContext *cx);
    // A function with an empty body, and a parameter for each of the `parameters` types.
    PlanishHandle (*make_function)(struct PlanishContext *cx,
                                   PlanishHandle returns,
                                   struct PlanishList parameters);
    // Appends a parameter to a block. The jumps to the block, or the calls of its function, need
    // an operand for it.
    PlanishHandle (*add_parameter)(struct PlanishContext *cx, PlanishHandle block, PlanishHandle ty);
    // Copies an instruction, with everything nested in it, to before `anchor`.
    PlanishHandle (*copy)(struct PlanishContext *cx, PlanishHandle inst, PlanishHandle anchor);
    // Moves an instruction to before `anchor`.
    void (*move_to)(struct PlanishContext *cx, PlanishHandle inst, PlanishHandle anchor);
    // Makes every user of `old` use `by`. An instruction is removed too, and takes constant time.
    void (*replace)(struct PlanishContext *cx, PlanishHandle old, PlanishHandle by);
    // Removes an instruction, a parameter, a global variable or a function.
    void (*remove)(struct PlanishContext *cx, PlanishHandle value);
    // Replaces the operands of an instruction or a global. A construct can be given only its own
    // blocks.
    void (*set_operands)(struct PlanishContext *cx, PlanishHandle value, struct PlanishList operands);
    // Replaces the type of an instruction, a parameter, a global or a function.
    void (*set_type)(struct PlanishContext *cx, PlanishHandle value, PlanishHandle ty);
    // Replaces the PLANISH_FLAG_ bits of an instruction, a parameter, a global or a function.
    void (*set_flags)(struct PlanishContext *cx, PlanishHandle value, uint32_t flags);
    // The author's name for a value, a type or a member of a struct, or NULL. A function's has no
    // parameter types.
    const char *(*name)(struct PlanishContext *cx, PlanishHandle subject, uint32_t member);
    // Names a value, a type or a member of a struct.
    void (*set_name)(struct PlanishContext *cx, PlanishHandle subject, uint32_t member, const char *name);
    // Says whether there is a decoration at `index`, and if so gives it.
    uint32_t (*decoration)(struct PlanishContext *cx,
                           PlanishHandle subject,
                           uint32_t member,
                           uint32_t index,
                           struct PlanishAnnotation *decoration);
    // Adds a decoration, unless its subject has an equal one. Constants and shared types take
    // none.
    void (*decorate)(struct PlanishContext *cx, const struct PlanishAnnotation *decoration);
    // Removes the decorations of one kind.
    void (*undecorate)(struct PlanishContext *cx, PlanishHandle subject, uint32_t member, uint32_t kind);
    // Says whether a value has a source line, and if so gives it.
    uint32_t (*source_line)(struct PlanishContext *cx, PlanishHandle value, struct PlanishSourceLine *line);
    // Gives a value its source line. NULL removes it.
    void (*set_source_line)(struct PlanishContext *cx,
                            PlanishHandle value,
                            const struct PlanishSourceLine *line);
    // Whether fast math lets a rewrite change this instruction's value.
    uint32_t (*may_change)(struct PlanishContext *cx, PlanishHandle inst);
    // The instructions that use a value, once for each use. Edits keep this true, at little cost.
    struct PlanishList (*users)(struct PlanishContext *cx, PlanishHandle value);
    // Whether a value is the same for a whole draw, and a preshader could work it out. This and the
    // three after it need a valid module. This one looks at all of it again after any edit: ask
    // first, and then edit.
    uint32_t (*is_uniform)(struct PlanishContext *cx, PlanishHandle value);
    // Whether an instruction has no effect and cannot fault, with the operands that it has.
    uint32_t (*is_speculatable)(struct PlanishContext *cx, PlanishHandle inst);
    // Whether the memory behind two pointers may overlap.
    uint32_t (*may_alias)(struct PlanishContext *cx, PlanishHandle a, PlanishHandle b);
    // The functions that can run, each after those that it calls.
    struct PlanishList (*callees_first)(struct PlanishContext *cx);
    // Gives a text or a file option to a pass that this plugin has registered. This and all that follow
    // are from version 2.
    void (*add_text_option)(struct PlanishRegistrar *registrar, const struct PlanishTextOption *option);
    // Says that a pass runs exactly once, however often a pipeline names it or reaches its hook. If it
    // is hooked, it also runs in a pipeline that lacks the hook.
    void (*run_once)(struct PlanishRegistrar *registrar, const char *pass);
    // Says that a pass makes a file beside each shader, named as that is with a dot and `suffix`.
    void (*add_side_output)(struct PlanishRegistrar *registrar, const char *pass, const char *suffix);
    // Registers an op.
    void (*add_intrinsic)(struct PlanishRegistrar *registrar, const struct PlanishIntrinsic *intrinsic);
    // Registers a library of helper functions.
    void (*add_library)(struct PlanishRegistrar *registrar, const struct PlanishLibrary *library);
    // Gives a lowering to a target. Those for one op are tried in the order that they are given.
    void (*add_lowering)(struct PlanishRegistrar *registrar, const struct PlanishLowering *lowering);
    // The value of a text option. For a file option it is the text of the file, as UTF-8 with line
    // feeds however it was saved, or NULL if none is given.
    const char *(*text_option)(struct PlanishContext *cx, const char *name);
    // The bytes of the file of an option. They are NULL if none is given.
    struct PlanishBytes (*file_option)(struct PlanishContext *cx, const char *name);
    // Adds to a side output that the running pass has declared.
    void (*write_side_output)(struct PlanishContext *cx, const char *suffix, struct PlanishBytes bytes);
    // Takes a SPIR-V capability away. The host declares it again if the module still needs it.
    void (*remove_capability)(struct PlanishContext *cx, uint32_t capability);
    // All operands of a value.
    struct PlanishList (*operand_list)(struct PlanishContext *cx, PlanishHandle value);
    // Declares a buffer, with its block, its layout and its binding, and gives its variable.
    PlanishHandle (*add_buffer)(struct PlanishContext *cx, const struct PlanishBuffer *buffer);
    // Reads a built-in input, by SPIR-V's number for it, before `anchor`. It is declared unless the
    // module has it. Integers are unsigned.
    PlanishHandle (*load_built_in)(struct PlanishContext *cx, PlanishHandle anchor, uint32_t built_in);
    // Adds an `if` with no results before `anchor`, and gives the anchor for what is to run when
    // `condition` holds.
    PlanishHandle (*insert_if)(struct PlanishContext *cx, PlanishHandle anchor, PlanishHandle condition);
    // Replaces an instruction by an `if` that runs a copy of it when `condition` holds. Gives what its
    // users then have: its result, or else `otherwise`. Both are 0 if it has no result.
    PlanishHandle (*make_conditional)(struct PlanishContext *cx,
                                      PlanishHandle inst,
                                      PlanishHandle condition,
                                      PlanishHandle otherwise);
    // Adds an instruction of a plugin's op before `anchor`.
    PlanishHandle (*insert_intrinsic)(struct PlanishContext *cx,
                                      PlanishHandle anchor,
                                      const char *name,
                                      struct PlanishList operands);
    // A new function with the name, the parameters and the code of another.
    PlanishHandle (*clone_function)(struct PlanishContext *cx, PlanishHandle function);
    // Copies a function of a library into the module, with all that it uses, unless this call of the
    // plugin has done so already.
    PlanishHandle (*link)(struct PlanishContext *cx, const char *library, const char *name);
    // Links the overload that fits the arguments, and calls it before `anchor`. Give a value for an `in`
    // parameter, and a variable for an `out` one.
    PlanishHandle (*call_helper)(struct PlanishContext *cx,
                                 PlanishHandle anchor,
                                 const char *library,
                                 const char *name,
                                 struct PlanishList arguments);
    // The block of an instruction. Edits keep this and the three after it true, at little cost.
    PlanishHandle (*block_of)(struct PlanishContext *cx, PlanishHandle inst);
    // The innermost loop around an instruction, or 0.
    PlanishHandle (*loop_of)(struct PlanishContext *cx, PlanishHandle inst);
    // The function of an instruction.
    PlanishHandle (*function_of)(struct PlanishContext *cx, PlanishHandle inst);
    // Whether `value` is `inst`, or comes before it in its block or in one around it, or belongs to no
    // function.
    uint32_t (*dominates)(struct PlanishContext *cx, PlanishHandle value, PlanishHandle inst);
    // How often a loop goes round before one of its tests ends it, up to 65,536, or
    // PLANISH_UNKNOWN_TRIPS. Another exit may end it sooner. This and those after it need a valid
    // module, and see through no variable: ask after `promote`.
    uint32_t (*trip_count)(struct PlanishContext *cx, PlanishHandle construct);
    // Fills `range` for a scalar integer where `user` has it as an operand, or with 0 where it is
    // defined. This and those after it look at the whole module again after any edit.
    void (*range)(struct PlanishContext *cx,
                  PlanishHandle value,
                  PlanishHandle user,
                  uint32_t is_signed,
                  struct PlanishRange *range);
    // Whether a value may differ within a group, which is a PLANISH_WITHIN_ constant.
    uint32_t (*varies)(struct PlanishContext *cx, PlanishHandle value, uint32_t within);
    // Whether only a part of such a group may run an instruction.
    uint32_t (*is_divergent)(struct PlanishContext *cx, PlanishHandle inst, uint32_t within);
} PlanishHost;

// The ops, by their names in IR text.
#define PLANISH_OP_LITERAL 1
#define PLANISH_OP_TEXT 2
#define PLANISH_OP_STRING 3
#define PLANISH_OP_IMPORT 4
#define PLANISH_OP_TYPE 5
#define PLANISH_OP_BLOCK 6
#define PLANISH_OP_FN 7
#define PLANISH_OP_PARAM 8
#define PLANISH_OP_CONSTANT 9
#define PLANISH_OP_COMPOSITE 10
#define PLANISH_OP_NULL 11
#define PLANISH_OP_UNDEF 12
#define PLANISH_OP_GLOBAL 13
#define PLANISH_OP_SPEC 14
#define PLANISH_OP_SPEC_COMPOSITE 15
#define PLANISH_OP_SPEC_OP 16
#define PLANISH_OP_DECORATED 17
#define PLANISH_OP_IF 18
#define PLANISH_OP_SWITCH 19
#define PLANISH_OP_LOOP 20
#define PLANISH_OP_SCOPE 21
#define PLANISH_OP_EXIT 22
#define PLANISH_OP_CONTINUE 23
#define PLANISH_OP_NEXT 24
#define PLANISH_OP_RETURN 25
#define PLANISH_OP_UNREACHABLE 26
#define PLANISH_OP_KILL 27
#define PLANISH_OP_TERMINATE 28
#define PLANISH_OP_IGNORE_INTERSECTION 29
#define PLANISH_OP_TERMINATE_RAY 30
#define PLANISH_OP_EMIT_MESH_TASKS 31
#define PLANISH_OP_CALL 32
#define PLANISH_OP_OPAQUE 33
#define PLANISH_OP_VAR 34
#define PLANISH_OP_LOAD 35
#define PLANISH_OP_STORE 36
#define PLANISH_OP_ACCESS 37
#define PLANISH_OP_ARRAY_LENGTH 38
#define PLANISH_OP_TEXEL_POINTER 39
#define PLANISH_OP_ATOMIC_LOAD 40
#define PLANISH_OP_ATOMIC_INCREMENT 41
#define PLANISH_OP_ATOMIC_DECREMENT 42
#define PLANISH_OP_ATOMIC_STORE 43
#define PLANISH_OP_ATOMIC_EXCHANGE 44
#define PLANISH_OP_ATOMIC_ADD 45
#define PLANISH_OP_ATOMIC_SUB 46
#define PLANISH_OP_ATOMIC_SMIN 47
#define PLANISH_OP_ATOMIC_UMIN 48
#define PLANISH_OP_ATOMIC_SMAX 49
#define PLANISH_OP_ATOMIC_UMAX 50
#define PLANISH_OP_ATOMIC_AND 51
#define PLANISH_OP_ATOMIC_OR 52
#define PLANISH_OP_ATOMIC_XOR 53
#define PLANISH_OP_ATOMIC_COMPARE_EXCHANGE 54
#define PLANISH_OP_CONTROL_BARRIER 55
#define PLANISH_OP_MEMORY_BARRIER 56
#define PLANISH_OP_DEMOTE 57
#define PLANISH_OP_IS_HELPER 58
#define PLANISH_OP_COPY 59
#define PLANISH_OP_COPY_LOGICAL 60
#define PLANISH_OP_CONSTRUCT 61
#define PLANISH_OP_EXTRACT 62
#define PLANISH_OP_INSERT 63
#define PLANISH_OP_SHUFFLE 64
#define PLANISH_OP_EXTRACT_LANE 65
#define PLANISH_OP_INSERT_LANE 66
#define PLANISH_OP_SELECT 67
#define PLANISH_OP_INEG 68
#define PLANISH_OP_BIT_NOT 69
#define PLANISH_OP_BIT_REVERSE 70
#define PLANISH_OP_IADD 71
#define PLANISH_OP_IMUL 72
#define PLANISH_OP_BIT_AND 73
#define PLANISH_OP_BIT_OR 74
#define PLANISH_OP_BIT_XOR 75
#define PLANISH_OP_ISUB 76
#define PLANISH_OP_UDIV 77
#define PLANISH_OP_SDIV 78
#define PLANISH_OP_UMOD 79
#define PLANISH_OP_SREM 80
#define PLANISH_OP_SMOD 81
#define PLANISH_OP_SHL 82
#define PLANISH_OP_USHR 83
#define PLANISH_OP_SSHR 84
#define PLANISH_OP_BIT_COUNT 85
#define PLANISH_OP_BIT_INSERT 86
#define PLANISH_OP_SBIT_EXTRACT 87
#define PLANISH_OP_UBIT_EXTRACT 88
#define PLANISH_OP_ADD_CARRY 89
#define PLANISH_OP_SUB_BORROW 90
#define PLANISH_OP_UMUL_WIDE 91
#define PLANISH_OP_SMUL_WIDE 92
#define PLANISH_OP_SABS 93
#define PLANISH_OP_SSIGN 94
#define PLANISH_OP_FIND_LSB 95
#define PLANISH_OP_FIND_SMSB 96
#define PLANISH_OP_FIND_UMSB 97
#define PLANISH_OP_UMIN 98
#define PLANISH_OP_SMIN 99
#define PLANISH_OP_UMAX 100
#define PLANISH_OP_SMAX 101
#define PLANISH_OP_UCLAMP 102
#define PLANISH_OP_SCLAMP 103
#define PLANISH_OP_IEQ 104
#define PLANISH_OP_INE 105
#define PLANISH_OP_ULT 106
#define PLANISH_OP_ULE 107
#define PLANISH_OP_UGT 108
#define PLANISH_OP_UGE 109
#define PLANISH_OP_SLT 110
#define PLANISH_OP_SLE 111
#define PLANISH_OP_SGT 112
#define PLANISH_OP_SGE 113
#define PLANISH_OP_NOT 114
#define PLANISH_OP_AND 115
#define PLANISH_OP_OR 116
#define PLANISH_OP_BOOL_EQ 117
#define PLANISH_OP_BOOL_NE 118
#define PLANISH_OP_ANY 119
#define PLANISH_OP_ALL 120
#define PLANISH_OP_FNEG 121
#define PLANISH_OP_QUANTIZE 122
#define PLANISH_OP_FADD 123
#define PLANISH_OP_FMUL 124
#define PLANISH_OP_FSUB 125
#define PLANISH_OP_FDIV 126
#define PLANISH_OP_FREM 127
#define PLANISH_OP_FMOD 128
#define PLANISH_OP_FEQ 129
#define PLANISH_OP_FNE 130
#define PLANISH_OP_FUNORD_EQ 131
#define PLANISH_OP_FUNORD_NE 132
#define PLANISH_OP_FLT 133
#define PLANISH_OP_FLE 134
#define PLANISH_OP_FGT 135
#define PLANISH_OP_FGE 136
#define PLANISH_OP_FUNORD_LT 137
#define PLANISH_OP_FUNORD_LE 138
#define PLANISH_OP_FUNORD_GT 139
#define PLANISH_OP_FUNORD_GE 140
#define PLANISH_OP_IS_NAN 141
#define PLANISH_OP_IS_INF 142
#define PLANISH_OP_ROUND 143
#define PLANISH_OP_ROUND_EVEN 144
#define PLANISH_OP_TRUNC 145
#define PLANISH_OP_FABS 146
#define PLANISH_OP_FSIGN 147
#define PLANISH_OP_FLOOR 148
#define PLANISH_OP_CEIL 149
#define PLANISH_OP_FRACT 150
#define PLANISH_OP_RADIANS 151
#define PLANISH_OP_DEGREES 152
#define PLANISH_OP_SQRT 153
#define PLANISH_OP_SIN 154
#define PLANISH_OP_COS 155
#define PLANISH_OP_EXP 156
#define PLANISH_OP_LOG 157
#define PLANISH_OP_EXP2 158
#define PLANISH_OP_LOG2 159
#define PLANISH_OP_INVERSE_SQRT 160
#define PLANISH_OP_TAN 161
#define PLANISH_OP_ASIN 162
#define PLANISH_OP_ACOS 163
#define PLANISH_OP_ATAN 164
#define PLANISH_OP_SINH 165
#define PLANISH_OP_COSH 166
#define PLANISH_OP_TANH 167
#define PLANISH_OP_ASINH 168
#define PLANISH_OP_ACOSH 169
#define PLANISH_OP_ATANH 170
#define PLANISH_OP_ATAN2 171
#define PLANISH_OP_POW 172
#define PLANISH_OP_FMIN 173
#define PLANISH_OP_FMAX 174
#define PLANISH_OP_NMIN 175
#define PLANISH_OP_NMAX 176
#define PLANISH_OP_STEP 177
#define PLANISH_OP_FCLAMP 178
#define PLANISH_OP_NCLAMP 179
#define PLANISH_OP_FMA 180
#define PLANISH_OP_MIX 181
#define PLANISH_OP_SMOOTHSTEP 182
#define PLANISH_OP_LDEXP 183
#define PLANISH_OP_MODF 184
#define PLANISH_OP_FREXP 185
#define PLANISH_OP_MODF_STORE 186
#define PLANISH_OP_FREXP_STORE 187
#define PLANISH_OP_FTOU 188
#define PLANISH_OP_FTOS 189
#define PLANISH_OP_UTOF 190
#define PLANISH_OP_STOF 191
#define PLANISH_OP_UCONVERT 192
#define PLANISH_OP_SCONVERT 193
#define PLANISH_OP_FCONVERT 194
#define PLANISH_OP_BITCAST 195
#define PLANISH_OP_TO_POINTER 196
#define PLANISH_OP_FROM_POINTER 197
#define PLANISH_OP_PACK_SNORM4X8 198
#define PLANISH_OP_PACK_UNORM4X8 199
#define PLANISH_OP_PACK_SNORM2X16 200
#define PLANISH_OP_PACK_UNORM2X16 201
#define PLANISH_OP_PACK_HALF2X16 202
#define PLANISH_OP_UNPACK_SNORM4X8 203
#define PLANISH_OP_UNPACK_UNORM4X8 204
#define PLANISH_OP_UNPACK_SNORM2X16 205
#define PLANISH_OP_UNPACK_UNORM2X16 206
#define PLANISH_OP_UNPACK_HALF2X16 207
#define PLANISH_OP_PACK_DOUBLE 208
#define PLANISH_OP_UNPACK_DOUBLE 209
#define PLANISH_OP_SCALE 210
#define PLANISH_OP_MATRIX_SCALE 211
#define PLANISH_OP_TRANSPOSE 212
#define PLANISH_OP_OUTER_PRODUCT 213
#define PLANISH_OP_DOT 214
#define PLANISH_OP_VECTOR_TIMES_MATRIX 215
#define PLANISH_OP_MATRIX_TIMES_VECTOR 216
#define PLANISH_OP_MATRIX_TIMES_MATRIX 217
#define PLANISH_OP_DETERMINANT 218
#define PLANISH_OP_MATRIX_INVERSE 219
#define PLANISH_OP_LENGTH 220
#define PLANISH_OP_DISTANCE 221
#define PLANISH_OP_REFRACT 222
#define PLANISH_OP_NORMALIZE 223
#define PLANISH_OP_CROSS 224
#define PLANISH_OP_REFLECT 225
#define PLANISH_OP_FACE_FORWARD 226
#define PLANISH_OP_MAD 227
#define PLANISH_OP_LERP 228
#define PLANISH_OP_BROADCAST_DIV 229
#define PLANISH_OP_HADD 230
#define PLANISH_OP_DDX 231
#define PLANISH_OP_DDY 232
#define PLANISH_OP_FWIDTH 233
#define PLANISH_OP_DDX_FINE 234
#define PLANISH_OP_DDY_FINE 235
#define PLANISH_OP_FWIDTH_FINE 236
#define PLANISH_OP_DDX_COARSE 237
#define PLANISH_OP_DDY_COARSE 238
#define PLANISH_OP_FWIDTH_COARSE 239
#define PLANISH_OP_AT_CENTROID 240
#define PLANISH_OP_AT_SAMPLE 241
#define PLANISH_OP_AT_OFFSET 242
#define PLANISH_OP_COMBINE 243
#define PLANISH_OP_IMAGE_OF 244
#define PLANISH_OP_SAMPLE 245
#define PLANISH_OP_SAMPLE_LOD 246
#define PLANISH_OP_SAMPLE_DREF 247
#define PLANISH_OP_SAMPLE_DREF_LOD 248
#define PLANISH_OP_SAMPLE_PROJ 249
#define PLANISH_OP_SAMPLE_PROJ_LOD 250
#define PLANISH_OP_SAMPLE_PROJ_DREF 251
#define PLANISH_OP_SAMPLE_PROJ_DREF_LOD 252
#define PLANISH_OP_FETCH 253
#define PLANISH_OP_GATHER 254
#define PLANISH_OP_GATHER_DREF 255
#define PLANISH_OP_IMAGE_READ 256
#define PLANISH_OP_IMAGE_WRITE 257
#define PLANISH_OP_IMAGE_SIZE 258
#define PLANISH_OP_IMAGE_LEVELS 259
#define PLANISH_OP_IMAGE_SAMPLES 260
#define PLANISH_OP_IMAGE_SIZE_LOD 261
#define PLANISH_OP_IMAGE_LOD 262
#define PLANISH_OP_SPARSE_SAMPLE 263
#define PLANISH_OP_SPARSE_SAMPLE_LOD 264
#define PLANISH_OP_SPARSE_SAMPLE_DREF 265
#define PLANISH_OP_SPARSE_SAMPLE_DREF_LOD 266
#define PLANISH_OP_SPARSE_FETCH 267
#define PLANISH_OP_SPARSE_GATHER 268
#define PLANISH_OP_SPARSE_GATHER_DREF 269
#define PLANISH_OP_SPARSE_READ 270
#define PLANISH_OP_IS_RESIDENT 271
#define PLANISH_OP_SUBGROUP_ELECT 272
#define PLANISH_OP_SUBGROUP_ALL 273
#define PLANISH_OP_SUBGROUP_ANY 274
#define PLANISH_OP_SUBGROUP_ALL_EQUAL 275
#define PLANISH_OP_SUBGROUP_BROADCAST 276
#define PLANISH_OP_SUBGROUP_BROADCAST_FIRST 277
#define PLANISH_OP_SUBGROUP_BALLOT 278
#define PLANISH_OP_SUBGROUP_SHUFFLE 279
#define PLANISH_OP_SUBGROUP_SHUFFLE_XOR 280
#define PLANISH_OP_SUBGROUP_SHUFFLE_UP 281
#define PLANISH_OP_SUBGROUP_SHUFFLE_DOWN 282
#define PLANISH_OP_SUBGROUP_IADD 283
#define PLANISH_OP_SUBGROUP_FADD 284
#define PLANISH_OP_SUBGROUP_IMUL 285
#define PLANISH_OP_SUBGROUP_FMUL 286
#define PLANISH_OP_SUBGROUP_SMIN 287
#define PLANISH_OP_SUBGROUP_UMIN 288
#define PLANISH_OP_SUBGROUP_FMIN 289
#define PLANISH_OP_SUBGROUP_SMAX 290
#define PLANISH_OP_SUBGROUP_UMAX 291
#define PLANISH_OP_SUBGROUP_FMAX 292
#define PLANISH_OP_SUBGROUP_BITWISE_AND 293
#define PLANISH_OP_SUBGROUP_BITWISE_OR 294
#define PLANISH_OP_SUBGROUP_BITWISE_XOR 295
#define PLANISH_OP_SUBGROUP_QUAD_BROADCAST 296
#define PLANISH_OP_SUBGROUP_QUAD_SWAP 297
#define PLANISH_OP_ABORT 298
#define PLANISH_OP_CASCADE 299
#define PLANISH_OP_FALLTHROUGH 300
#define PLANISH_OP_INTRINSIC_SAFE 301
#define PLANISH_OP_INTRINSIC_PURE 302
#define PLANISH_OP_INTRINSIC_READ 303
#define PLANISH_OP_INTRINSIC_WRITE 304
#define PLANISH_OP_INTRINSIC_CONVERGENT 305
#define PLANISH_OP_INTRINSIC_BARRIER 306

/* A list of its arguments, in C. */
#define PLANISH_LIST(...) \
    ((PlanishList){(const uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)})

#ifdef __cplusplus
#define PLANISH_LINKAGE extern "C"
#else
#define PLANISH_LINKAGE
#endif

#ifdef _WIN32
#define PLANISH_EXPORT PLANISH_LINKAGE __declspec(dllexport)
#else
#define PLANISH_EXPORT PLANISH_LINKAGE __attribute__((visibility("default")))
#endif

/* Defines the two functions that the host looks for. The body of the second follows. */
#define PLANISH_PLUGIN(host, registrar) \
    PLANISH_EXPORT uint32_t planish_plugin_abi(void) { return PLANISH_ABI_VERSION; } \
    PLANISH_EXPORT void planish_plugin_register(const PlanishHost *host, PlanishRegistrar *registrar)

#endif
