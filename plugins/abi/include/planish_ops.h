/* Generated from the op table by `plugins/host/tests/generated.rs`. */

/* A builder and a view for each op, with named operands. The reference of ops lists them.
 *
 *     PlanishFDivView division;
 *     if (planish_as_fdiv(host, cx, inst, &division)) {
 *         PlanishBuilder b = {host, cx, inst};
 *         PlanishHandle one = host->make_number(cx, host->type_of(cx, inst), 1);
 *         host->replace(cx, inst, planish_fmul(b, division.dividend, planish_fdiv(b, one, division.divisor)));
 *     }
 *
 * A builder takes a literal as a plain number, and a list of literals as a list of numbers. A view
 * gives a literal as a number too, and a list of them as handles, which `bits` reads.
 */

#ifndef PLANISH_OPS_H
#define PLANISH_OPS_H

#include "planish.h"
#include <stdlib.h>

/* Adds instructions in order before `anchor`, or at its end if it is a block. */
typedef struct PlanishBuilder {
    const PlanishHost *host;
    PlanishContext *cx;
    PlanishHandle anchor;
} PlanishBuilder;

/* A list of nothing. */
static inline PlanishList planish_empty(void) {
    PlanishList list = {NULL, 0};
    return list;
}

/* The items of a list from `start` on. */
static inline PlanishList planish_from(PlanishList list, size_t start) {
    PlanishList rest = {list.items + start, list.count - start};
    return rest;
}

/* A scalar type, by a PLANISH_TYPE_ constant and a width. */
static inline PlanishHandle planish_scalar_type(PlanishBuilder b, uint32_t kind, uint32_t width) {
    PlanishTypeInfo info = {sizeof info, kind, width, 0, 0, 0, 0, 0, {0}, {NULL, 0}};
    return b.host->make_type(b.cx, &info);
}

/* A constant of type u32. */
static inline PlanishHandle planish_u32(PlanishBuilder b, uint32_t value) {
    return b.host->make_bits(b.cx, planish_scalar_type(b, PLANISH_TYPE_UINT, 32), value);
}

/* Adds an `if`, and gives a builder for what is to run when `condition` holds. */
static inline PlanishBuilder planish_when(PlanishBuilder b, PlanishHandle condition) {
    b.anchor = b.host->insert_if(b.cx, b.anchor, condition);
    return b;
}

/* What every builder below comes to. `rest` may be NULL. */
static inline PlanishHandle planish_build(PlanishBuilder b, uint32_t op, PlanishHandle type,
                                          const PlanishHandle *fixed, size_t fixed_count,
                                          const PlanishList *rest, int are_literals) {
    size_t count = fixed_count + (rest ? rest->count : 0);
    PlanishHandle few[16] = {0};
    PlanishHandle *all = count <= 16 ? few : (PlanishHandle *)malloc(count * sizeof *all);
    if (!all) {
        b.host->report(b.cx, PLANISH_ERROR, 0, "it is out of memory", NULL);
        return 0;
    }
    for (size_t index = 0; index < fixed_count; index++) all[index] = fixed[index];
    for (size_t index = fixed_count; index < count; index++) {
        uint32_t item = rest->items[index - fixed_count];
        all[index] = are_literals ? b.host->make_literal(b.cx, item) : item;
    }
    PlanishList operands = {all, count};
    PlanishHandle inst = b.host->insert(b.cx, b.anchor, op, type, operands);
    if (all != few) free(all);
    return inst;
}

/* Defines the struct PlanishNameView, and planish_as_name, which fills one and says whether `inst` has
 * that op. */
#define PLANISH_VIEW(name, Name, NAME, least, fields, steps)                                          \
    typedef struct Planish##Name##View { fields } Planish##Name##View;                                \
    static inline int planish_as_##name(const PlanishHost *host, PlanishContext *cx,                  \
                                        PlanishHandle inst, Planish##Name##View *view) {              \
        if (host->op(cx, inst) != PLANISH_OP_##NAME) return 0;                                        \
        PlanishList all = host->operand_list(cx, inst);                                               \
        size_t wanted = least;                                                                        \
        if (all.count < wanted) return 0;                                                             \
        steps                                                                                         \
        return 1;                                                                                     \
    }

PLANISH_VIEW(if, If, IF, 3, PlanishHandle condition; PlanishHandle then_block; PlanishHandle else_block;, view->condition = all.items[0]; view->then_block = all.items[1]; view->else_block = all.items[2];)

PLANISH_VIEW(switch, Switch, SWITCH, 2, PlanishHandle selector; PlanishHandle default_block; PlanishList cases;, view->selector = all.items[0]; view->default_block = all.items[1]; view->cases = planish_from(all, 2);)

PLANISH_VIEW(loop, Loop, LOOP, 2, PlanishHandle body; PlanishHandle continuing; PlanishList initial;, view->body = all.items[0]; view->continuing = all.items[1]; view->initial = planish_from(all, 2);)

PLANISH_VIEW(scope, Scope, SCOPE, 1, PlanishHandle body;, view->body = all.items[0];)

PLANISH_VIEW(cascade, Cascade, CASCADE, 0, PlanishList blocks;, view->blocks = planish_from(all, 0);)

PLANISH_VIEW(fallthrough, Fall, FALLTHROUGH, 0, PlanishList passed;, view->passed = planish_from(all, 0);)

PLANISH_VIEW(exit, Exit, EXIT, 0, PlanishList passed;, view->passed = planish_from(all, 0);)

PLANISH_VIEW(continue, Continue, CONTINUE, 0, PlanishList passed;, view->passed = planish_from(all, 0);)

PLANISH_VIEW(next, Next, NEXT, 0, PlanishList passed;, view->passed = planish_from(all, 0);)

static inline PlanishHandle planish_return(PlanishBuilder b, PlanishList result) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_RETURN, 0, fixed, 0, &result, 0);
}
PLANISH_VIEW(return, Return, RETURN, 0, PlanishList result;, view->result = planish_from(all, 0);)

static inline PlanishHandle planish_unreachable(PlanishBuilder b) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_UNREACHABLE, 0, fixed, 0, NULL, 0);
}

static inline PlanishHandle planish_kill(PlanishBuilder b) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_KILL, 0, fixed, 0, NULL, 0);
}

static inline PlanishHandle planish_terminate(PlanishBuilder b) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_TERMINATE, 0, fixed, 0, NULL, 0);
}

static inline PlanishHandle planish_ignore_intersection(PlanishBuilder b) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_IGNORE_INTERSECTION, 0, fixed, 0, NULL, 0);
}

static inline PlanishHandle planish_terminate_ray(PlanishBuilder b) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_TERMINATE_RAY, 0, fixed, 0, NULL, 0);
}

static inline PlanishHandle planish_emit_mesh_tasks(PlanishBuilder b, PlanishHandle groups_x, PlanishHandle groups_y, PlanishHandle groups_z, PlanishList payload) {
    PlanishHandle fixed[] = {groups_x, groups_y, groups_z};
    return planish_build(b, PLANISH_OP_EMIT_MESH_TASKS, 0, fixed, 3, &payload, 0);
}
PLANISH_VIEW(emit_mesh_tasks, EmitMeshTasks, EMIT_MESH_TASKS, 3, PlanishHandle groups_x; PlanishHandle groups_y; PlanishHandle groups_z; PlanishList payload;, view->groups_x = all.items[0]; view->groups_y = all.items[1]; view->groups_z = all.items[2]; view->payload = planish_from(all, 3);)

static inline PlanishHandle planish_abort(PlanishBuilder b, uint32_t opcode, PlanishList operands) {
    PlanishHandle fixed[] = {b.host->make_literal(b.cx, opcode)};
    return planish_build(b, PLANISH_OP_ABORT, 0, fixed, 1, &operands, 0);
}
PLANISH_VIEW(abort, Abort, ABORT, 1, uint32_t opcode; PlanishList operands;, view->opcode = (uint32_t)host->bits(cx, all.items[0]); view->operands = planish_from(all, 1);)

static inline PlanishHandle planish_call(PlanishBuilder b, PlanishHandle callee, PlanishList arguments) {
    PlanishHandle fixed[] = {callee};
    return planish_build(b, PLANISH_OP_CALL, 0, fixed, 1, &arguments, 0);
}
PLANISH_VIEW(call, Call, CALL, 1, PlanishHandle callee; PlanishList arguments;, view->callee = all.items[0]; view->arguments = planish_from(all, 1);)

static inline PlanishHandle planish_opaque(PlanishBuilder b, PlanishHandle type, uint32_t opcode, PlanishList operands) {
    PlanishHandle fixed[] = {b.host->make_literal(b.cx, opcode)};
    return planish_build(b, PLANISH_OP_OPAQUE, type, fixed, 1, &operands, 0);
}
PLANISH_VIEW(opaque, Opaque, OPAQUE, 1, uint32_t opcode; PlanishList operands;, view->opcode = (uint32_t)host->bits(cx, all.items[0]); view->operands = planish_from(all, 1);)

static inline PlanishHandle planish_var(PlanishBuilder b, PlanishHandle type, PlanishList initializer) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_VAR, type, fixed, 0, &initializer, 0);
}
PLANISH_VIEW(var, Var, VAR, 0, PlanishList initializer;, view->initializer = planish_from(all, 0);)

static inline PlanishHandle planish_load(PlanishBuilder b, PlanishHandle pointer, PlanishList memory_operands) {
    PlanishHandle fixed[] = {pointer};
    return planish_build(b, PLANISH_OP_LOAD, 0, fixed, 1, &memory_operands, 0);
}
PLANISH_VIEW(load, Load, LOAD, 1, PlanishHandle pointer; PlanishList memory_operands;, view->pointer = all.items[0]; view->memory_operands = planish_from(all, 1);)

static inline PlanishHandle planish_store(PlanishBuilder b, PlanishHandle pointer, PlanishHandle value, PlanishList memory_operands) {
    PlanishHandle fixed[] = {pointer, value};
    return planish_build(b, PLANISH_OP_STORE, 0, fixed, 2, &memory_operands, 0);
}
PLANISH_VIEW(store, Store, STORE, 2, PlanishHandle pointer; PlanishHandle value; PlanishList memory_operands;, view->pointer = all.items[0]; view->value = all.items[1]; view->memory_operands = planish_from(all, 2);)

static inline PlanishHandle planish_access(PlanishBuilder b, PlanishHandle base, PlanishList indices) {
    PlanishHandle fixed[] = {base};
    return planish_build(b, PLANISH_OP_ACCESS, 0, fixed, 1, &indices, 0);
}
PLANISH_VIEW(access, Access, ACCESS, 1, PlanishHandle base; PlanishList indices;, view->base = all.items[0]; view->indices = planish_from(all, 1);)

static inline PlanishHandle planish_array_length(PlanishBuilder b, PlanishHandle block, uint32_t member) {
    PlanishHandle fixed[] = {block, b.host->make_literal(b.cx, member)};
    return planish_build(b, PLANISH_OP_ARRAY_LENGTH, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(array_length, ArrayLength, ARRAY_LENGTH, 2, PlanishHandle block; uint32_t member;, view->block = all.items[0]; view->member = (uint32_t)host->bits(cx, all.items[1]);)

static inline PlanishHandle planish_texel_pointer(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle sample) {
    PlanishHandle fixed[] = {image, coordinate, sample};
    return planish_build(b, PLANISH_OP_TEXEL_POINTER, type, fixed, 3, NULL, 0);
}
PLANISH_VIEW(texel_pointer, TexelPointer, TEXEL_POINTER, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle sample;, view->image = all.items[0]; view->coordinate = all.items[1]; view->sample = all.items[2];)

static inline PlanishHandle planish_atomic_load(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics) {
    PlanishHandle fixed[] = {pointer, scope, semantics};
    return planish_build(b, PLANISH_OP_ATOMIC_LOAD, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(atomic_load, AtomicLoad, ATOMIC_LOAD, 3, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2];)

static inline PlanishHandle planish_atomic_increment(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics) {
    PlanishHandle fixed[] = {pointer, scope, semantics};
    return planish_build(b, PLANISH_OP_ATOMIC_INCREMENT, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(atomic_increment, AtomicIncrement, ATOMIC_INCREMENT, 3, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2];)

static inline PlanishHandle planish_atomic_decrement(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics) {
    PlanishHandle fixed[] = {pointer, scope, semantics};
    return planish_build(b, PLANISH_OP_ATOMIC_DECREMENT, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(atomic_decrement, AtomicDecrement, ATOMIC_DECREMENT, 3, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2];)

static inline PlanishHandle planish_atomic_store(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_STORE, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_store, AtomicStore, ATOMIC_STORE, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_exchange(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_EXCHANGE, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_exchange, AtomicExchange, ATOMIC_EXCHANGE, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_add(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_ADD, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_add, AtomicAdd, ATOMIC_ADD, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_sub(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_SUB, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_sub, AtomicSub, ATOMIC_SUB, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_smin(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_SMIN, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_smin, AtomicSMin, ATOMIC_SMIN, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_umin(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_UMIN, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_umin, AtomicUMin, ATOMIC_UMIN, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_smax(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_SMAX, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_smax, AtomicSMax, ATOMIC_SMAX, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_umax(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_UMAX, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_umax, AtomicUMax, ATOMIC_UMAX, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_and(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_AND, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_and, AtomicAnd, ATOMIC_AND, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_or(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_OR, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_or, AtomicOr, ATOMIC_OR, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_xor(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle semantics, PlanishHandle value) {
    PlanishHandle fixed[] = {pointer, scope, semantics, value};
    return planish_build(b, PLANISH_OP_ATOMIC_XOR, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(atomic_xor, AtomicXor, ATOMIC_XOR, 4, PlanishHandle pointer; PlanishHandle scope; PlanishHandle semantics; PlanishHandle value;, view->pointer = all.items[0]; view->scope = all.items[1]; view->semantics = all.items[2]; view->value = all.items[3];)

static inline PlanishHandle planish_atomic_compare_exchange(PlanishBuilder b, PlanishHandle pointer, PlanishHandle scope, PlanishHandle if_equal, PlanishHandle if_unequal, PlanishHandle value, PlanishHandle comparator) {
    PlanishHandle fixed[] = {pointer, scope, if_equal, if_unequal, value, comparator};
    return planish_build(b, PLANISH_OP_ATOMIC_COMPARE_EXCHANGE, 0, fixed, 6, NULL, 0);
}
PLANISH_VIEW(atomic_compare_exchange, AtomicCompareExchange, ATOMIC_COMPARE_EXCHANGE, 6, PlanishHandle pointer; PlanishHandle scope; PlanishHandle if_equal; PlanishHandle if_unequal; PlanishHandle value; PlanishHandle comparator;, view->pointer = all.items[0]; view->scope = all.items[1]; view->if_equal = all.items[2]; view->if_unequal = all.items[3]; view->value = all.items[4]; view->comparator = all.items[5];)

static inline PlanishHandle planish_control_barrier(PlanishBuilder b, PlanishHandle execution_scope, PlanishHandle memory_scope, PlanishHandle semantics) {
    PlanishHandle fixed[] = {execution_scope, memory_scope, semantics};
    return planish_build(b, PLANISH_OP_CONTROL_BARRIER, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(control_barrier, ControlBarrier, CONTROL_BARRIER, 3, PlanishHandle execution_scope; PlanishHandle memory_scope; PlanishHandle semantics;, view->execution_scope = all.items[0]; view->memory_scope = all.items[1]; view->semantics = all.items[2];)

static inline PlanishHandle planish_memory_barrier(PlanishBuilder b, PlanishHandle memory_scope, PlanishHandle semantics) {
    PlanishHandle fixed[] = {memory_scope, semantics};
    return planish_build(b, PLANISH_OP_MEMORY_BARRIER, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(memory_barrier, MemoryBarrier, MEMORY_BARRIER, 2, PlanishHandle memory_scope; PlanishHandle semantics;, view->memory_scope = all.items[0]; view->semantics = all.items[1];)

static inline PlanishHandle planish_demote(PlanishBuilder b) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_DEMOTE, 0, fixed, 0, NULL, 0);
}

static inline PlanishHandle planish_is_helper(PlanishBuilder b) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_IS_HELPER, 0, fixed, 0, NULL, 0);
}

static inline PlanishHandle planish_copy(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_COPY, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(copy, Copy, COPY, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_copy_logical(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_COPY_LOGICAL, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(copy_logical, CopyLogical, COPY_LOGICAL, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_construct(PlanishBuilder b, PlanishHandle type, PlanishList parts) {
    PlanishHandle fixed[] = {0};
    return planish_build(b, PLANISH_OP_CONSTRUCT, type, fixed, 0, &parts, 0);
}
PLANISH_VIEW(construct, Construct, CONSTRUCT, 0, PlanishList parts;, view->parts = planish_from(all, 0);)

static inline PlanishHandle planish_extract(PlanishBuilder b, PlanishHandle composite, PlanishList indices) {
    PlanishHandle fixed[] = {composite};
    return planish_build(b, PLANISH_OP_EXTRACT, 0, fixed, 1, &indices, 1);
}
PLANISH_VIEW(extract, Extract, EXTRACT, 1, PlanishHandle composite; PlanishList indices;, view->composite = all.items[0]; view->indices = planish_from(all, 1);)

static inline PlanishHandle planish_insert(PlanishBuilder b, PlanishHandle part, PlanishHandle composite, PlanishList indices) {
    PlanishHandle fixed[] = {part, composite};
    return planish_build(b, PLANISH_OP_INSERT, 0, fixed, 2, &indices, 1);
}
PLANISH_VIEW(insert, Insert, INSERT, 2, PlanishHandle part; PlanishHandle composite; PlanishList indices;, view->part = all.items[0]; view->composite = all.items[1]; view->indices = planish_from(all, 2);)

static inline PlanishHandle planish_shuffle(PlanishBuilder b, PlanishHandle first, PlanishHandle second, PlanishList picks) {
    PlanishHandle fixed[] = {first, second};
    return planish_build(b, PLANISH_OP_SHUFFLE, 0, fixed, 2, &picks, 1);
}
PLANISH_VIEW(shuffle, Shuffle, SHUFFLE, 2, PlanishHandle first; PlanishHandle second; PlanishList picks;, view->first = all.items[0]; view->second = all.items[1]; view->picks = planish_from(all, 2);)

static inline PlanishHandle planish_extract_lane(PlanishBuilder b, PlanishHandle vector, PlanishHandle index) {
    PlanishHandle fixed[] = {vector, index};
    return planish_build(b, PLANISH_OP_EXTRACT_LANE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(extract_lane, ExtractLane, EXTRACT_LANE, 2, PlanishHandle vector; PlanishHandle index;, view->vector = all.items[0]; view->index = all.items[1];)

static inline PlanishHandle planish_insert_lane(PlanishBuilder b, PlanishHandle vector, PlanishHandle lane, PlanishHandle index) {
    PlanishHandle fixed[] = {vector, lane, index};
    return planish_build(b, PLANISH_OP_INSERT_LANE, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(insert_lane, InsertLane, INSERT_LANE, 3, PlanishHandle vector; PlanishHandle lane; PlanishHandle index;, view->vector = all.items[0]; view->lane = all.items[1]; view->index = all.items[2];)

static inline PlanishHandle planish_select(PlanishBuilder b, PlanishHandle condition, PlanishHandle if_true, PlanishHandle if_false) {
    PlanishHandle fixed[] = {condition, if_true, if_false};
    return planish_build(b, PLANISH_OP_SELECT, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(select, Select, SELECT, 3, PlanishHandle condition; PlanishHandle if_true; PlanishHandle if_false;, view->condition = all.items[0]; view->if_true = all.items[1]; view->if_false = all.items[2];)

static inline PlanishHandle planish_ineg(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_INEG, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ineg, INeg, INEG, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_bit_not(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_BIT_NOT, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(bit_not, BitNot, BIT_NOT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_bit_reverse(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_BIT_REVERSE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(bit_reverse, BitReverse, BIT_REVERSE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_iadd(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_IADD, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(iadd, IAdd, IADD, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_imul(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_IMUL, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(imul, IMul, IMUL, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_bit_and(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_BIT_AND, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(bit_and, BitAnd, BIT_AND, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_bit_or(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_BIT_OR, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(bit_or, BitOr, BIT_OR, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_bit_xor(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_BIT_XOR, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(bit_xor, BitXor, BIT_XOR, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_isub(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_ISUB, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(isub, ISub, ISUB, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_udiv(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_UDIV, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(udiv, UDiv, UDIV, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_sdiv(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_SDIV, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(sdiv, SDiv, SDIV, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_umod(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_UMOD, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(umod, UMod, UMOD, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_srem(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_SREM, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(srem, SRem, SREM, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_smod(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_SMOD, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(smod, SMod, SMOD, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_shl(PlanishBuilder b, PlanishHandle base, PlanishHandle amount) {
    PlanishHandle fixed[] = {base, amount};
    return planish_build(b, PLANISH_OP_SHL, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(shl, Shl, SHL, 2, PlanishHandle base; PlanishHandle amount;, view->base = all.items[0]; view->amount = all.items[1];)

static inline PlanishHandle planish_ushr(PlanishBuilder b, PlanishHandle base, PlanishHandle amount) {
    PlanishHandle fixed[] = {base, amount};
    return planish_build(b, PLANISH_OP_USHR, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(ushr, UShr, USHR, 2, PlanishHandle base; PlanishHandle amount;, view->base = all.items[0]; view->amount = all.items[1];)

static inline PlanishHandle planish_sshr(PlanishBuilder b, PlanishHandle base, PlanishHandle amount) {
    PlanishHandle fixed[] = {base, amount};
    return planish_build(b, PLANISH_OP_SSHR, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(sshr, SShr, SSHR, 2, PlanishHandle base; PlanishHandle amount;, view->base = all.items[0]; view->amount = all.items[1];)

static inline PlanishHandle planish_bit_count(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_BIT_COUNT, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(bit_count, BitCount, BIT_COUNT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_bit_insert(PlanishBuilder b, PlanishHandle base, PlanishHandle field, PlanishHandle offset, PlanishHandle count) {
    PlanishHandle fixed[] = {base, field, offset, count};
    return planish_build(b, PLANISH_OP_BIT_INSERT, 0, fixed, 4, NULL, 0);
}
PLANISH_VIEW(bit_insert, BitInsert, BIT_INSERT, 4, PlanishHandle base; PlanishHandle field; PlanishHandle offset; PlanishHandle count;, view->base = all.items[0]; view->field = all.items[1]; view->offset = all.items[2]; view->count = all.items[3];)

static inline PlanishHandle planish_sbit_extract(PlanishBuilder b, PlanishHandle base, PlanishHandle offset, PlanishHandle count) {
    PlanishHandle fixed[] = {base, offset, count};
    return planish_build(b, PLANISH_OP_SBIT_EXTRACT, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(sbit_extract, SBitExtract, SBIT_EXTRACT, 3, PlanishHandle base; PlanishHandle offset; PlanishHandle count;, view->base = all.items[0]; view->offset = all.items[1]; view->count = all.items[2];)

static inline PlanishHandle planish_ubit_extract(PlanishBuilder b, PlanishHandle base, PlanishHandle offset, PlanishHandle count) {
    PlanishHandle fixed[] = {base, offset, count};
    return planish_build(b, PLANISH_OP_UBIT_EXTRACT, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(ubit_extract, UBitExtract, UBIT_EXTRACT, 3, PlanishHandle base; PlanishHandle offset; PlanishHandle count;, view->base = all.items[0]; view->offset = all.items[1]; view->count = all.items[2];)

static inline PlanishHandle planish_add_carry(PlanishBuilder b, PlanishHandle type, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_ADD_CARRY, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(add_carry, AddCarry, ADD_CARRY, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_sub_borrow(PlanishBuilder b, PlanishHandle type, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SUB_BORROW, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(sub_borrow, SubBorrow, SUB_BORROW, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_umul_wide(PlanishBuilder b, PlanishHandle type, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_UMUL_WIDE, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(umul_wide, UMulWide, UMUL_WIDE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_smul_wide(PlanishBuilder b, PlanishHandle type, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SMUL_WIDE, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(smul_wide, SMulWide, SMUL_WIDE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_sabs(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_SABS, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(sabs, SAbs, SABS, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ssign(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_SSIGN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ssign, SSign, SSIGN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_find_lsb(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FIND_LSB, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(find_lsb, FindLsb, FIND_LSB, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_find_smsb(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FIND_SMSB, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(find_smsb, FindSMsb, FIND_SMSB, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_find_umsb(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FIND_UMSB, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(find_umsb, FindUMsb, FIND_UMSB, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_umin(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_UMIN, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(umin, UMin, UMIN, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_smin(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SMIN, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(smin, SMin, SMIN, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_umax(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_UMAX, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(umax, UMax, UMAX, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_smax(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SMAX, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(smax, SMax, SMAX, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_uclamp(PlanishBuilder b, PlanishHandle x, PlanishHandle low, PlanishHandle high) {
    PlanishHandle fixed[] = {x, low, high};
    return planish_build(b, PLANISH_OP_UCLAMP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(uclamp, UClamp, UCLAMP, 3, PlanishHandle x; PlanishHandle low; PlanishHandle high;, view->x = all.items[0]; view->low = all.items[1]; view->high = all.items[2];)

static inline PlanishHandle planish_sclamp(PlanishBuilder b, PlanishHandle x, PlanishHandle low, PlanishHandle high) {
    PlanishHandle fixed[] = {x, low, high};
    return planish_build(b, PLANISH_OP_SCLAMP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(sclamp, SClamp, SCLAMP, 3, PlanishHandle x; PlanishHandle low; PlanishHandle high;, view->x = all.items[0]; view->low = all.items[1]; view->high = all.items[2];)

static inline PlanishHandle planish_ieq(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_IEQ, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(ieq, IEq, IEQ, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_ine(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_INE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(ine, INe, INE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_ult(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_ULT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(ult, ULt, ULT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_ule(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_ULE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(ule, ULe, ULE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_ugt(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_UGT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(ugt, UGt, UGT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_uge(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_UGE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(uge, UGe, UGE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_slt(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SLT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(slt, SLt, SLT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_sle(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SLE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(sle, SLe, SLE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_sgt(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SGT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(sgt, SGt, SGT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_sge(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_SGE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(sge, SGe, SGE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_not(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_NOT, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(not, Not, NOT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_and(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_AND, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(and, And, AND, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_or(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_OR, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(or, Or, OR, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_bool_eq(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_BOOL_EQ, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(bool_eq, BoolEq, BOOL_EQ, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_bool_ne(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_BOOL_NE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(bool_ne, BoolNe, BOOL_NE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_any(PlanishBuilder b, PlanishHandle vector) {
    PlanishHandle fixed[] = {vector};
    return planish_build(b, PLANISH_OP_ANY, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(any, Any, ANY, 1, PlanishHandle vector;, view->vector = all.items[0];)

static inline PlanishHandle planish_all(PlanishBuilder b, PlanishHandle vector) {
    PlanishHandle fixed[] = {vector};
    return planish_build(b, PLANISH_OP_ALL, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(all, All, ALL, 1, PlanishHandle vector;, view->vector = all.items[0];)

static inline PlanishHandle planish_fneg(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FNEG, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fneg, FNeg, FNEG, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_quantize(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_QUANTIZE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(quantize, Quantize, QUANTIZE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fadd(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FADD, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fadd, FAdd, FADD, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fmul(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FMUL, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fmul, FMul, FMUL, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fsub(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FSUB, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fsub, FSub, FSUB, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fdiv(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_FDIV, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fdiv, FDiv, FDIV, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_frem(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_FREM, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(frem, FRem, FREM, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_fmod(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_FMOD, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fmod, FMod, FMOD, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_feq(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FEQ, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(feq, FEq, FEQ, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fne(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FNE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fne, FNe, FNE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_funord_eq(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FUNORD_EQ, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(funord_eq, FUnordEq, FUNORD_EQ, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_funord_ne(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FUNORD_NE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(funord_ne, FUnordNe, FUNORD_NE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_flt(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FLT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(flt, FLt, FLT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fle(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FLE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fle, FLe, FLE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fgt(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FGT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fgt, FGt, FGT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fge(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FGE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fge, FGe, FGE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_funord_lt(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FUNORD_LT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(funord_lt, FUnordLt, FUNORD_LT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_funord_le(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FUNORD_LE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(funord_le, FUnordLe, FUNORD_LE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_funord_gt(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FUNORD_GT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(funord_gt, FUnordGt, FUNORD_GT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_funord_ge(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FUNORD_GE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(funord_ge, FUnordGe, FUNORD_GE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_is_nan(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_IS_NAN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(is_nan, IsNan, IS_NAN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_is_inf(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_IS_INF, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(is_inf, IsInf, IS_INF, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_round(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ROUND, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(round, Round, ROUND, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_round_even(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ROUND_EVEN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(round_even, RoundEven, ROUND_EVEN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_trunc(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_TRUNC, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(trunc, Trunc, TRUNC, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fabs(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FABS, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fabs, FAbs, FABS, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fsign(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FSIGN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fsign, FSign, FSIGN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_floor(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FLOOR, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(floor, Floor, FLOOR, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ceil(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_CEIL, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ceil, Ceil, CEIL, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fract(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FRACT, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fract, Fract, FRACT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_radians(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_RADIANS, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(radians, Radians, RADIANS, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_degrees(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_DEGREES, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(degrees, Degrees, DEGREES, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_sqrt(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_SQRT, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(sqrt, Sqrt, SQRT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_sin(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_SIN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(sin, Sin, SIN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_cos(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_COS, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(cos, Cos, COS, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_exp(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_EXP, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(exp, Exp, EXP, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_log(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_LOG, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(log, Log, LOG, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_exp2(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_EXP2, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(exp2, Exp2, EXP2, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_log2(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_LOG2, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(log2, Log2, LOG2, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_inverse_sqrt(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_INVERSE_SQRT, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(inverse_sqrt, InverseSqrt, INVERSE_SQRT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_tan(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_TAN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(tan, Tan, TAN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_asin(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ASIN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(asin, Asin, ASIN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_acos(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ACOS, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(acos, Acos, ACOS, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_atan(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ATAN, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(atan, Atan, ATAN, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_sinh(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_SINH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(sinh, Sinh, SINH, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_cosh(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_COSH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(cosh, Cosh, COSH, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_tanh(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_TANH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(tanh, Tanh, TANH, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_asinh(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ASINH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(asinh, Asinh, ASINH, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_acosh(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ACOSH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(acosh, Acosh, ACOSH, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_atanh(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_ATANH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(atanh, Atanh, ATANH, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_atan2(PlanishBuilder b, PlanishHandle y, PlanishHandle x) {
    PlanishHandle fixed[] = {y, x};
    return planish_build(b, PLANISH_OP_ATAN2, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(atan2, Atan2, ATAN2, 2, PlanishHandle y; PlanishHandle x;, view->y = all.items[0]; view->x = all.items[1];)

static inline PlanishHandle planish_pow(PlanishBuilder b, PlanishHandle x, PlanishHandle exponent) {
    PlanishHandle fixed[] = {x, exponent};
    return planish_build(b, PLANISH_OP_POW, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(pow, Pow, POW, 2, PlanishHandle x; PlanishHandle exponent;, view->x = all.items[0]; view->exponent = all.items[1];)

static inline PlanishHandle planish_fmin(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FMIN, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fmin, FMin, FMIN, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_fmax(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_FMAX, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(fmax, FMax, FMAX, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_nmin(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_NMIN, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(nmin, NMin, NMIN, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_nmax(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_NMAX, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(nmax, NMax, NMAX, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_step(PlanishBuilder b, PlanishHandle edge, PlanishHandle x) {
    PlanishHandle fixed[] = {edge, x};
    return planish_build(b, PLANISH_OP_STEP, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(step, Step, STEP, 2, PlanishHandle edge; PlanishHandle x;, view->edge = all.items[0]; view->x = all.items[1];)

static inline PlanishHandle planish_fclamp(PlanishBuilder b, PlanishHandle x, PlanishHandle low, PlanishHandle high) {
    PlanishHandle fixed[] = {x, low, high};
    return planish_build(b, PLANISH_OP_FCLAMP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(fclamp, FClamp, FCLAMP, 3, PlanishHandle x; PlanishHandle low; PlanishHandle high;, view->x = all.items[0]; view->low = all.items[1]; view->high = all.items[2];)

static inline PlanishHandle planish_nclamp(PlanishBuilder b, PlanishHandle x, PlanishHandle low, PlanishHandle high) {
    PlanishHandle fixed[] = {x, low, high};
    return planish_build(b, PLANISH_OP_NCLAMP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(nclamp, NClamp, NCLAMP, 3, PlanishHandle x; PlanishHandle low; PlanishHandle high;, view->x = all.items[0]; view->low = all.items[1]; view->high = all.items[2];)

static inline PlanishHandle planish_fma(PlanishBuilder b, PlanishHandle x, PlanishHandle y, PlanishHandle addend) {
    PlanishHandle fixed[] = {x, y, addend};
    return planish_build(b, PLANISH_OP_FMA, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(fma, Fma, FMA, 3, PlanishHandle x; PlanishHandle y; PlanishHandle addend;, view->x = all.items[0]; view->y = all.items[1]; view->addend = all.items[2];)

static inline PlanishHandle planish_mix(PlanishBuilder b, PlanishHandle x, PlanishHandle y, PlanishHandle weight) {
    PlanishHandle fixed[] = {x, y, weight};
    return planish_build(b, PLANISH_OP_MIX, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(mix, Mix, MIX, 3, PlanishHandle x; PlanishHandle y; PlanishHandle weight;, view->x = all.items[0]; view->y = all.items[1]; view->weight = all.items[2];)

static inline PlanishHandle planish_smoothstep(PlanishBuilder b, PlanishHandle low, PlanishHandle high, PlanishHandle x) {
    PlanishHandle fixed[] = {low, high, x};
    return planish_build(b, PLANISH_OP_SMOOTHSTEP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(smoothstep, SmoothStep, SMOOTHSTEP, 3, PlanishHandle low; PlanishHandle high; PlanishHandle x;, view->low = all.items[0]; view->high = all.items[1]; view->x = all.items[2];)

static inline PlanishHandle planish_ldexp(PlanishBuilder b, PlanishHandle x, PlanishHandle exponent) {
    PlanishHandle fixed[] = {x, exponent};
    return planish_build(b, PLANISH_OP_LDEXP, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(ldexp, Ldexp, LDEXP, 2, PlanishHandle x; PlanishHandle exponent;, view->x = all.items[0]; view->exponent = all.items[1];)

static inline PlanishHandle planish_modf(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_MODF, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(modf, Modf, MODF, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_frexp(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FREXP, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(frexp, Frexp, FREXP, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_modf_store(PlanishBuilder b, PlanishHandle type, PlanishHandle x, PlanishHandle pointer) {
    PlanishHandle fixed[] = {x, pointer};
    return planish_build(b, PLANISH_OP_MODF_STORE, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(modf_store, ModfStore, MODF_STORE, 2, PlanishHandle x; PlanishHandle pointer;, view->x = all.items[0]; view->pointer = all.items[1];)

static inline PlanishHandle planish_frexp_store(PlanishBuilder b, PlanishHandle type, PlanishHandle x, PlanishHandle pointer) {
    PlanishHandle fixed[] = {x, pointer};
    return planish_build(b, PLANISH_OP_FREXP_STORE, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(frexp_store, FrexpStore, FREXP_STORE, 2, PlanishHandle x; PlanishHandle pointer;, view->x = all.items[0]; view->pointer = all.items[1];)

static inline PlanishHandle planish_ftou(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FTOU, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ftou, FToU, FTOU, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ftos(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FTOS, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ftos, FToS, FTOS, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_utof(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UTOF, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(utof, UToF, UTOF, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_stof(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_STOF, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(stof, SToF, STOF, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_uconvert(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UCONVERT, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(uconvert, UConvert, UCONVERT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_sconvert(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_SCONVERT, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(sconvert, SConvert, SCONVERT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fconvert(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FCONVERT, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fconvert, FConvert, FCONVERT, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_bitcast(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_BITCAST, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(bitcast, Bitcast, BITCAST, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_to_pointer(PlanishBuilder b, PlanishHandle type, PlanishHandle address) {
    PlanishHandle fixed[] = {address};
    return planish_build(b, PLANISH_OP_TO_POINTER, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(to_pointer, ToPointer, TO_POINTER, 1, PlanishHandle address;, view->address = all.items[0];)

static inline PlanishHandle planish_from_pointer(PlanishBuilder b, PlanishHandle type, PlanishHandle pointer) {
    PlanishHandle fixed[] = {pointer};
    return planish_build(b, PLANISH_OP_FROM_POINTER, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(from_pointer, FromPointer, FROM_POINTER, 1, PlanishHandle pointer;, view->pointer = all.items[0];)

static inline PlanishHandle planish_pack_snorm4x8(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_PACK_SNORM4X8, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(pack_snorm4x8, PackSnorm4x8, PACK_SNORM4X8, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_pack_unorm4x8(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_PACK_UNORM4X8, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(pack_unorm4x8, PackUnorm4x8, PACK_UNORM4X8, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_pack_snorm2x16(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_PACK_SNORM2X16, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(pack_snorm2x16, PackSnorm2x16, PACK_SNORM2X16, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_pack_unorm2x16(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_PACK_UNORM2X16, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(pack_unorm2x16, PackUnorm2x16, PACK_UNORM2X16, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_pack_half2x16(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_PACK_HALF2X16, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(pack_half2x16, PackHalf2x16, PACK_HALF2X16, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_unpack_snorm4x8(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UNPACK_SNORM4X8, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(unpack_snorm4x8, UnpackSnorm4x8, UNPACK_SNORM4X8, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_unpack_unorm4x8(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UNPACK_UNORM4X8, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(unpack_unorm4x8, UnpackUnorm4x8, UNPACK_UNORM4X8, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_unpack_snorm2x16(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UNPACK_SNORM2X16, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(unpack_snorm2x16, UnpackSnorm2x16, UNPACK_SNORM2X16, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_unpack_unorm2x16(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UNPACK_UNORM2X16, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(unpack_unorm2x16, UnpackUnorm2x16, UNPACK_UNORM2X16, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_unpack_half2x16(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UNPACK_HALF2X16, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(unpack_half2x16, UnpackHalf2x16, UNPACK_HALF2X16, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_pack_double(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_PACK_DOUBLE, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(pack_double, PackDouble, PACK_DOUBLE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_unpack_double(PlanishBuilder b, PlanishHandle type, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_UNPACK_DOUBLE, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(unpack_double, UnpackDouble, UNPACK_DOUBLE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_scale(PlanishBuilder b, PlanishHandle vector, PlanishHandle factor) {
    PlanishHandle fixed[] = {vector, factor};
    return planish_build(b, PLANISH_OP_SCALE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(scale, Scale, SCALE, 2, PlanishHandle vector; PlanishHandle factor;, view->vector = all.items[0]; view->factor = all.items[1];)

static inline PlanishHandle planish_matrix_scale(PlanishBuilder b, PlanishHandle matrix, PlanishHandle factor) {
    PlanishHandle fixed[] = {matrix, factor};
    return planish_build(b, PLANISH_OP_MATRIX_SCALE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(matrix_scale, MatrixScale, MATRIX_SCALE, 2, PlanishHandle matrix; PlanishHandle factor;, view->matrix = all.items[0]; view->factor = all.items[1];)

static inline PlanishHandle planish_transpose(PlanishBuilder b, PlanishHandle type, PlanishHandle matrix) {
    PlanishHandle fixed[] = {matrix};
    return planish_build(b, PLANISH_OP_TRANSPOSE, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(transpose, Transpose, TRANSPOSE, 1, PlanishHandle matrix;, view->matrix = all.items[0];)

static inline PlanishHandle planish_outer_product(PlanishBuilder b, PlanishHandle type, PlanishHandle column, PlanishHandle row) {
    PlanishHandle fixed[] = {column, row};
    return planish_build(b, PLANISH_OP_OUTER_PRODUCT, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(outer_product, OuterProduct, OUTER_PRODUCT, 2, PlanishHandle column; PlanishHandle row;, view->column = all.items[0]; view->row = all.items[1];)

static inline PlanishHandle planish_dot(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_DOT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(dot, Dot, DOT, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_vector_times_matrix(PlanishBuilder b, PlanishHandle type, PlanishHandle vector, PlanishHandle matrix) {
    PlanishHandle fixed[] = {vector, matrix};
    return planish_build(b, PLANISH_OP_VECTOR_TIMES_MATRIX, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(vector_times_matrix, VectorTimesMatrix, VECTOR_TIMES_MATRIX, 2, PlanishHandle vector; PlanishHandle matrix;, view->vector = all.items[0]; view->matrix = all.items[1];)

static inline PlanishHandle planish_matrix_times_vector(PlanishBuilder b, PlanishHandle type, PlanishHandle matrix, PlanishHandle vector) {
    PlanishHandle fixed[] = {matrix, vector};
    return planish_build(b, PLANISH_OP_MATRIX_TIMES_VECTOR, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(matrix_times_vector, MatrixTimesVector, MATRIX_TIMES_VECTOR, 2, PlanishHandle matrix; PlanishHandle vector;, view->matrix = all.items[0]; view->vector = all.items[1];)

static inline PlanishHandle planish_matrix_times_matrix(PlanishBuilder b, PlanishHandle type, PlanishHandle left, PlanishHandle right) {
    PlanishHandle fixed[] = {left, right};
    return planish_build(b, PLANISH_OP_MATRIX_TIMES_MATRIX, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(matrix_times_matrix, MatrixTimesMatrix, MATRIX_TIMES_MATRIX, 2, PlanishHandle left; PlanishHandle right;, view->left = all.items[0]; view->right = all.items[1];)

static inline PlanishHandle planish_determinant(PlanishBuilder b, PlanishHandle type, PlanishHandle matrix) {
    PlanishHandle fixed[] = {matrix};
    return planish_build(b, PLANISH_OP_DETERMINANT, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(determinant, Determinant, DETERMINANT, 1, PlanishHandle matrix;, view->matrix = all.items[0];)

static inline PlanishHandle planish_matrix_inverse(PlanishBuilder b, PlanishHandle matrix) {
    PlanishHandle fixed[] = {matrix};
    return planish_build(b, PLANISH_OP_MATRIX_INVERSE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(matrix_inverse, MatrixInverse, MATRIX_INVERSE, 1, PlanishHandle matrix;, view->matrix = all.items[0];)

static inline PlanishHandle planish_length(PlanishBuilder b, PlanishHandle vector) {
    PlanishHandle fixed[] = {vector};
    return planish_build(b, PLANISH_OP_LENGTH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(length, Length, LENGTH, 1, PlanishHandle vector;, view->vector = all.items[0];)

static inline PlanishHandle planish_distance(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_DISTANCE, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(distance, Distance, DISTANCE, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_refract(PlanishBuilder b, PlanishHandle incident, PlanishHandle normal, PlanishHandle eta) {
    PlanishHandle fixed[] = {incident, normal, eta};
    return planish_build(b, PLANISH_OP_REFRACT, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(refract, Refract, REFRACT, 3, PlanishHandle incident; PlanishHandle normal; PlanishHandle eta;, view->incident = all.items[0]; view->normal = all.items[1]; view->eta = all.items[2];)

static inline PlanishHandle planish_normalize(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_NORMALIZE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(normalize, Normalize, NORMALIZE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_cross(PlanishBuilder b, PlanishHandle x, PlanishHandle y) {
    PlanishHandle fixed[] = {x, y};
    return planish_build(b, PLANISH_OP_CROSS, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(cross, Cross, CROSS, 2, PlanishHandle x; PlanishHandle y;, view->x = all.items[0]; view->y = all.items[1];)

static inline PlanishHandle planish_reflect(PlanishBuilder b, PlanishHandle incident, PlanishHandle normal) {
    PlanishHandle fixed[] = {incident, normal};
    return planish_build(b, PLANISH_OP_REFLECT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(reflect, Reflect, REFLECT, 2, PlanishHandle incident; PlanishHandle normal;, view->incident = all.items[0]; view->normal = all.items[1];)

static inline PlanishHandle planish_face_forward(PlanishBuilder b, PlanishHandle normal, PlanishHandle incident, PlanishHandle reference) {
    PlanishHandle fixed[] = {normal, incident, reference};
    return planish_build(b, PLANISH_OP_FACE_FORWARD, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(face_forward, FaceForward, FACE_FORWARD, 3, PlanishHandle normal; PlanishHandle incident; PlanishHandle reference;, view->normal = all.items[0]; view->incident = all.items[1]; view->reference = all.items[2];)

static inline PlanishHandle planish_mad(PlanishBuilder b, PlanishHandle x, PlanishHandle y, PlanishHandle addend) {
    PlanishHandle fixed[] = {x, y, addend};
    return planish_build(b, PLANISH_OP_MAD, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(mad, Mad, MAD, 3, PlanishHandle x; PlanishHandle y; PlanishHandle addend;, view->x = all.items[0]; view->y = all.items[1]; view->addend = all.items[2];)

static inline PlanishHandle planish_lerp(PlanishBuilder b, PlanishHandle x, PlanishHandle y, PlanishHandle weight) {
    PlanishHandle fixed[] = {x, y, weight};
    return planish_build(b, PLANISH_OP_LERP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(lerp, Lerp, LERP, 3, PlanishHandle x; PlanishHandle y; PlanishHandle weight;, view->x = all.items[0]; view->y = all.items[1]; view->weight = all.items[2];)

static inline PlanishHandle planish_broadcast_div(PlanishBuilder b, PlanishHandle dividend, PlanishHandle divisor) {
    PlanishHandle fixed[] = {dividend, divisor};
    return planish_build(b, PLANISH_OP_BROADCAST_DIV, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(broadcast_div, BroadcastDiv, BROADCAST_DIV, 2, PlanishHandle dividend; PlanishHandle divisor;, view->dividend = all.items[0]; view->divisor = all.items[1];)

static inline PlanishHandle planish_hadd(PlanishBuilder b, PlanishHandle vector) {
    PlanishHandle fixed[] = {vector};
    return planish_build(b, PLANISH_OP_HADD, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(hadd, Hadd, HADD, 1, PlanishHandle vector;, view->vector = all.items[0];)

static inline PlanishHandle planish_ddx(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_DDX, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ddx, Ddx, DDX, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ddy(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_DDY, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ddy, Ddy, DDY, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fwidth(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FWIDTH, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fwidth, Fwidth, FWIDTH, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ddx_fine(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_DDX_FINE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ddx_fine, DdxFine, DDX_FINE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ddy_fine(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_DDY_FINE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ddy_fine, DdyFine, DDY_FINE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fwidth_fine(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FWIDTH_FINE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fwidth_fine, FwidthFine, FWIDTH_FINE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ddx_coarse(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_DDX_COARSE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ddx_coarse, DdxCoarse, DDX_COARSE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_ddy_coarse(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_DDY_COARSE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(ddy_coarse, DdyCoarse, DDY_COARSE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_fwidth_coarse(PlanishBuilder b, PlanishHandle x) {
    PlanishHandle fixed[] = {x};
    return planish_build(b, PLANISH_OP_FWIDTH_COARSE, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(fwidth_coarse, FwidthCoarse, FWIDTH_COARSE, 1, PlanishHandle x;, view->x = all.items[0];)

static inline PlanishHandle planish_at_centroid(PlanishBuilder b, PlanishHandle type, PlanishHandle input) {
    PlanishHandle fixed[] = {input};
    return planish_build(b, PLANISH_OP_AT_CENTROID, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(at_centroid, AtCentroid, AT_CENTROID, 1, PlanishHandle input;, view->input = all.items[0];)

static inline PlanishHandle planish_at_sample(PlanishBuilder b, PlanishHandle type, PlanishHandle input, PlanishHandle sample) {
    PlanishHandle fixed[] = {input, sample};
    return planish_build(b, PLANISH_OP_AT_SAMPLE, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(at_sample, AtSample, AT_SAMPLE, 2, PlanishHandle input; PlanishHandle sample;, view->input = all.items[0]; view->sample = all.items[1];)

static inline PlanishHandle planish_at_offset(PlanishBuilder b, PlanishHandle type, PlanishHandle input, PlanishHandle offset) {
    PlanishHandle fixed[] = {input, offset};
    return planish_build(b, PLANISH_OP_AT_OFFSET, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(at_offset, AtOffset, AT_OFFSET, 2, PlanishHandle input; PlanishHandle offset;, view->input = all.items[0]; view->offset = all.items[1];)

static inline PlanishHandle planish_combine(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle sampler) {
    PlanishHandle fixed[] = {image, sampler};
    return planish_build(b, PLANISH_OP_COMBINE, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(combine, Combine, COMBINE, 2, PlanishHandle image; PlanishHandle sampler;, view->image = all.items[0]; view->sampler = all.items[1];)

static inline PlanishHandle planish_image_of(PlanishBuilder b, PlanishHandle type, PlanishHandle image) {
    PlanishHandle fixed[] = {image};
    return planish_build(b, PLANISH_OP_IMAGE_OF, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(image_of, ImageOf, IMAGE_OF, 1, PlanishHandle image;, view->image = all.items[0];)

static inline PlanishHandle planish_sample(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SAMPLE, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sample, Sample, SAMPLE, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_sample_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SAMPLE_LOD, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sample_lod, SampleLod, SAMPLE_LOD, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_sample_dref(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_SAMPLE_DREF, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sample_dref, SampleDref, SAMPLE_DREF, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_sample_dref_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_SAMPLE_DREF_LOD, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sample_dref_lod, SampleDrefLod, SAMPLE_DREF_LOD, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_sample_proj(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SAMPLE_PROJ, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sample_proj, SampleProj, SAMPLE_PROJ, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_sample_proj_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SAMPLE_PROJ_LOD, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sample_proj_lod, SampleProjLod, SAMPLE_PROJ_LOD, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_sample_proj_dref(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_SAMPLE_PROJ_DREF, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sample_proj_dref, SampleProjDref, SAMPLE_PROJ_DREF, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_sample_proj_dref_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_SAMPLE_PROJ_DREF_LOD, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sample_proj_dref_lod, SampleProjDrefLod, SAMPLE_PROJ_DREF_LOD, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_fetch(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_FETCH, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(fetch, Fetch, FETCH, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_gather(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle component, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, component};
    return planish_build(b, PLANISH_OP_GATHER, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(gather, Gather, GATHER, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle component; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->component = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_gather_dref(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_GATHER_DREF, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(gather_dref, GatherDref, GATHER_DREF, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_image_read(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_IMAGE_READ, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(image_read, ImageRead, IMAGE_READ, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_image_write(PlanishBuilder b, PlanishHandle image, PlanishHandle coordinate, PlanishHandle texel, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, texel};
    return planish_build(b, PLANISH_OP_IMAGE_WRITE, 0, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(image_write, ImageWrite, IMAGE_WRITE, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle texel; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->texel = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_image_size(PlanishBuilder b, PlanishHandle type, PlanishHandle image) {
    PlanishHandle fixed[] = {image};
    return planish_build(b, PLANISH_OP_IMAGE_SIZE, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(image_size, ImageSize, IMAGE_SIZE, 1, PlanishHandle image;, view->image = all.items[0];)

static inline PlanishHandle planish_image_levels(PlanishBuilder b, PlanishHandle type, PlanishHandle image) {
    PlanishHandle fixed[] = {image};
    return planish_build(b, PLANISH_OP_IMAGE_LEVELS, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(image_levels, ImageLevels, IMAGE_LEVELS, 1, PlanishHandle image;, view->image = all.items[0];)

static inline PlanishHandle planish_image_samples(PlanishBuilder b, PlanishHandle type, PlanishHandle image) {
    PlanishHandle fixed[] = {image};
    return planish_build(b, PLANISH_OP_IMAGE_SAMPLES, type, fixed, 1, NULL, 0);
}
PLANISH_VIEW(image_samples, ImageSamples, IMAGE_SAMPLES, 1, PlanishHandle image;, view->image = all.items[0];)

static inline PlanishHandle planish_image_size_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle level) {
    PlanishHandle fixed[] = {image, level};
    return planish_build(b, PLANISH_OP_IMAGE_SIZE_LOD, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(image_size_lod, ImageSizeLod, IMAGE_SIZE_LOD, 2, PlanishHandle image; PlanishHandle level;, view->image = all.items[0]; view->level = all.items[1];)

static inline PlanishHandle planish_image_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_IMAGE_LOD, type, fixed, 2, NULL, 0);
}
PLANISH_VIEW(image_lod, ImageLod, IMAGE_LOD, 2, PlanishHandle image; PlanishHandle coordinate;, view->image = all.items[0]; view->coordinate = all.items[1];)

static inline PlanishHandle planish_sparse_sample(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SPARSE_SAMPLE, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sparse_sample, SparseSample, SPARSE_SAMPLE, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_sparse_sample_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SPARSE_SAMPLE_LOD, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sparse_sample_lod, SparseSampleLod, SPARSE_SAMPLE_LOD, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_sparse_sample_dref(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_SPARSE_SAMPLE_DREF, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sparse_sample_dref, SparseSampleDref, SPARSE_SAMPLE_DREF, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_sparse_sample_dref_lod(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_SPARSE_SAMPLE_DREF_LOD, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sparse_sample_dref_lod, SparseSampleDrefLod, SPARSE_SAMPLE_DREF_LOD, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_sparse_fetch(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SPARSE_FETCH, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sparse_fetch, SparseFetch, SPARSE_FETCH, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_sparse_gather(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle component, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, component};
    return planish_build(b, PLANISH_OP_SPARSE_GATHER, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sparse_gather, SparseGather, SPARSE_GATHER, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle component; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->component = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_sparse_gather_dref(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishHandle reference, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate, reference};
    return planish_build(b, PLANISH_OP_SPARSE_GATHER_DREF, type, fixed, 3, &image_operands, 0);
}
PLANISH_VIEW(sparse_gather_dref, SparseGatherDref, SPARSE_GATHER_DREF, 3, PlanishHandle image; PlanishHandle coordinate; PlanishHandle reference; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->reference = all.items[2]; view->image_operands = planish_from(all, 3);)

static inline PlanishHandle planish_sparse_read(PlanishBuilder b, PlanishHandle type, PlanishHandle image, PlanishHandle coordinate, PlanishList image_operands) {
    PlanishHandle fixed[] = {image, coordinate};
    return planish_build(b, PLANISH_OP_SPARSE_READ, type, fixed, 2, &image_operands, 0);
}
PLANISH_VIEW(sparse_read, SparseRead, SPARSE_READ, 2, PlanishHandle image; PlanishHandle coordinate; PlanishList image_operands;, view->image = all.items[0]; view->coordinate = all.items[1]; view->image_operands = planish_from(all, 2);)

static inline PlanishHandle planish_is_resident(PlanishBuilder b, PlanishHandle code) {
    PlanishHandle fixed[] = {code};
    return planish_build(b, PLANISH_OP_IS_RESIDENT, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(is_resident, IsResident, IS_RESIDENT, 1, PlanishHandle code;, view->code = all.items[0];)

static inline PlanishHandle planish_subgroup_elect(PlanishBuilder b, PlanishHandle scope) {
    PlanishHandle fixed[] = {scope};
    return planish_build(b, PLANISH_OP_SUBGROUP_ELECT, 0, fixed, 1, NULL, 0);
}
PLANISH_VIEW(subgroup_elect, SubgroupElect, SUBGROUP_ELECT, 1, PlanishHandle scope;, view->scope = all.items[0];)

static inline PlanishHandle planish_subgroup_all(PlanishBuilder b, PlanishHandle scope, PlanishHandle predicate) {
    PlanishHandle fixed[] = {scope, predicate};
    return planish_build(b, PLANISH_OP_SUBGROUP_ALL, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(subgroup_all, SubgroupAll, SUBGROUP_ALL, 2, PlanishHandle scope; PlanishHandle predicate;, view->scope = all.items[0]; view->predicate = all.items[1];)

static inline PlanishHandle planish_subgroup_any(PlanishBuilder b, PlanishHandle scope, PlanishHandle predicate) {
    PlanishHandle fixed[] = {scope, predicate};
    return planish_build(b, PLANISH_OP_SUBGROUP_ANY, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(subgroup_any, SubgroupAny, SUBGROUP_ANY, 2, PlanishHandle scope; PlanishHandle predicate;, view->scope = all.items[0]; view->predicate = all.items[1];)

static inline PlanishHandle planish_subgroup_all_equal(PlanishBuilder b, PlanishHandle scope, PlanishHandle value) {
    PlanishHandle fixed[] = {scope, value};
    return planish_build(b, PLANISH_OP_SUBGROUP_ALL_EQUAL, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(subgroup_all_equal, SubgroupAllEqual, SUBGROUP_ALL_EQUAL, 2, PlanishHandle scope; PlanishHandle value;, view->scope = all.items[0]; view->value = all.items[1];)

static inline PlanishHandle planish_subgroup_broadcast(PlanishBuilder b, PlanishHandle scope, PlanishHandle value, PlanishHandle lane) {
    PlanishHandle fixed[] = {scope, value, lane};
    return planish_build(b, PLANISH_OP_SUBGROUP_BROADCAST, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(subgroup_broadcast, SubgroupBroadcast, SUBGROUP_BROADCAST, 3, PlanishHandle scope; PlanishHandle value; PlanishHandle lane;, view->scope = all.items[0]; view->value = all.items[1]; view->lane = all.items[2];)

static inline PlanishHandle planish_subgroup_broadcast_first(PlanishBuilder b, PlanishHandle scope, PlanishHandle value) {
    PlanishHandle fixed[] = {scope, value};
    return planish_build(b, PLANISH_OP_SUBGROUP_BROADCAST_FIRST, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(subgroup_broadcast_first, SubgroupBroadcastFirst, SUBGROUP_BROADCAST_FIRST, 2, PlanishHandle scope; PlanishHandle value;, view->scope = all.items[0]; view->value = all.items[1];)

static inline PlanishHandle planish_subgroup_ballot(PlanishBuilder b, PlanishHandle scope, PlanishHandle predicate) {
    PlanishHandle fixed[] = {scope, predicate};
    return planish_build(b, PLANISH_OP_SUBGROUP_BALLOT, 0, fixed, 2, NULL, 0);
}
PLANISH_VIEW(subgroup_ballot, SubgroupBallot, SUBGROUP_BALLOT, 2, PlanishHandle scope; PlanishHandle predicate;, view->scope = all.items[0]; view->predicate = all.items[1];)

static inline PlanishHandle planish_subgroup_shuffle(PlanishBuilder b, PlanishHandle scope, PlanishHandle value, PlanishHandle lane) {
    PlanishHandle fixed[] = {scope, value, lane};
    return planish_build(b, PLANISH_OP_SUBGROUP_SHUFFLE, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(subgroup_shuffle, SubgroupShuffle, SUBGROUP_SHUFFLE, 3, PlanishHandle scope; PlanishHandle value; PlanishHandle lane;, view->scope = all.items[0]; view->value = all.items[1]; view->lane = all.items[2];)

static inline PlanishHandle planish_subgroup_shuffle_xor(PlanishBuilder b, PlanishHandle scope, PlanishHandle value, PlanishHandle mask) {
    PlanishHandle fixed[] = {scope, value, mask};
    return planish_build(b, PLANISH_OP_SUBGROUP_SHUFFLE_XOR, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(subgroup_shuffle_xor, SubgroupShuffleXor, SUBGROUP_SHUFFLE_XOR, 3, PlanishHandle scope; PlanishHandle value; PlanishHandle mask;, view->scope = all.items[0]; view->value = all.items[1]; view->mask = all.items[2];)

static inline PlanishHandle planish_subgroup_shuffle_up(PlanishBuilder b, PlanishHandle scope, PlanishHandle value, PlanishHandle delta) {
    PlanishHandle fixed[] = {scope, value, delta};
    return planish_build(b, PLANISH_OP_SUBGROUP_SHUFFLE_UP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(subgroup_shuffle_up, SubgroupShuffleUp, SUBGROUP_SHUFFLE_UP, 3, PlanishHandle scope; PlanishHandle value; PlanishHandle delta;, view->scope = all.items[0]; view->value = all.items[1]; view->delta = all.items[2];)

static inline PlanishHandle planish_subgroup_shuffle_down(PlanishBuilder b, PlanishHandle scope, PlanishHandle value, PlanishHandle delta) {
    PlanishHandle fixed[] = {scope, value, delta};
    return planish_build(b, PLANISH_OP_SUBGROUP_SHUFFLE_DOWN, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(subgroup_shuffle_down, SubgroupShuffleDown, SUBGROUP_SHUFFLE_DOWN, 3, PlanishHandle scope; PlanishHandle value; PlanishHandle delta;, view->scope = all.items[0]; view->value = all.items[1]; view->delta = all.items[2];)

static inline PlanishHandle planish_subgroup_iadd(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_IADD, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_iadd, SubgroupIAdd, SUBGROUP_IADD, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_fadd(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_FADD, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_fadd, SubgroupFAdd, SUBGROUP_FADD, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_imul(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_IMUL, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_imul, SubgroupIMul, SUBGROUP_IMUL, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_fmul(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_FMUL, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_fmul, SubgroupFMul, SUBGROUP_FMUL, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_smin(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_SMIN, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_smin, SubgroupSMin, SUBGROUP_SMIN, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_umin(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_UMIN, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_umin, SubgroupUMin, SUBGROUP_UMIN, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_fmin(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_FMIN, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_fmin, SubgroupFMin, SUBGROUP_FMIN, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_smax(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_SMAX, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_smax, SubgroupSMax, SUBGROUP_SMAX, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_umax(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_UMAX, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_umax, SubgroupUMax, SUBGROUP_UMAX, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_fmax(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_FMAX, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_fmax, SubgroupFMax, SUBGROUP_FMAX, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_bitwise_and(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_BITWISE_AND, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_bitwise_and, SubgroupBitwiseAnd, SUBGROUP_BITWISE_AND, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_bitwise_or(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_BITWISE_OR, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_bitwise_or, SubgroupBitwiseOr, SUBGROUP_BITWISE_OR, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_bitwise_xor(PlanishBuilder b, PlanishHandle scope, uint32_t operation, PlanishHandle value, PlanishList cluster_size) {
    PlanishHandle fixed[] = {scope, b.host->make_literal(b.cx, operation), value};
    return planish_build(b, PLANISH_OP_SUBGROUP_BITWISE_XOR, 0, fixed, 3, &cluster_size, 0);
}
PLANISH_VIEW(subgroup_bitwise_xor, SubgroupBitwiseXor, SUBGROUP_BITWISE_XOR, 3, PlanishHandle scope; uint32_t operation; PlanishHandle value; PlanishList cluster_size;, view->scope = all.items[0]; view->operation = (uint32_t)host->bits(cx, all.items[1]); view->value = all.items[2]; view->cluster_size = planish_from(all, 3);)

static inline PlanishHandle planish_subgroup_quad_broadcast(PlanishBuilder b, PlanishHandle scope, PlanishHandle value, PlanishHandle lane) {
    PlanishHandle fixed[] = {scope, value, lane};
    return planish_build(b, PLANISH_OP_SUBGROUP_QUAD_BROADCAST, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(subgroup_quad_broadcast, SubgroupQuadBroadcast, SUBGROUP_QUAD_BROADCAST, 3, PlanishHandle scope; PlanishHandle value; PlanishHandle lane;, view->scope = all.items[0]; view->value = all.items[1]; view->lane = all.items[2];)

static inline PlanishHandle planish_subgroup_quad_swap(PlanishBuilder b, PlanishHandle scope, PlanishHandle value, PlanishHandle direction) {
    PlanishHandle fixed[] = {scope, value, direction};
    return planish_build(b, PLANISH_OP_SUBGROUP_QUAD_SWAP, 0, fixed, 3, NULL, 0);
}
PLANISH_VIEW(subgroup_quad_swap, SubgroupQuadSwap, SUBGROUP_QUAD_SWAP, 3, PlanishHandle scope; PlanishHandle value; PlanishHandle direction;, view->scope = all.items[0]; view->value = all.items[1]; view->direction = all.items[2];)

#undef PLANISH_VIEW

#endif
