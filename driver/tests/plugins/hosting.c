/* Passes that show what the host does around a plugin. */

#include <planish_ops.h>
#include <string.h>

enum { OP_GROUP_NON_UNIFORM_BALLOT_FIND_LSB = 343, SCOPE_SUBGROUP = 3 };

static const PlanishHost *host;

/* Copies the text of its file to its side output. */
static void remap(PlanishContext *cx, void *user) {
    (void)user;
    const char *table = host->text_option(cx, "table");
    const char *text = table ? table : "no table\n";
    host->write_side_output(cx, "map", (PlanishBytes){(const uint8_t *)text, strlen(text)});
}

static void nothing(PlanishContext *cx, void *user) { (void)cx, (void)user; }

static void add_for_xor(PlanishContext *cx, void *user) {
    (void)user;
    PlanishList found = host->find(cx, 0, PLANISH_LIST(PLANISH_OP_BIT_XOR));
    for (size_t index = 0; index < found.count; index++) {
        PlanishHandle inst = found.items[index];
        PlanishList operands = host->operand_list(cx, inst);
        host->replace(cx, inst, host->insert(cx, inst, PLANISH_OP_IADD, host->type_of(cx, inst), operands));
    }
}

/* A ballot is a vector, which only spirv-val knows. */
static void opaque_misfit(PlanishContext *cx, void *user) {
    (void)user;
    PlanishBuilder b = {host, cx, host->find(cx, 0, PLANISH_LIST(PLANISH_OP_RETURN)).items[0]};
    planish_opaque(b, planish_scalar_type(b, PLANISH_TYPE_UINT, 32), OP_GROUP_NON_UNIFORM_BALLOT_FIND_LSB,
                   PLANISH_LIST(planish_u32(b, SCOPE_SUBGROUP), planish_u32(b, 1)));
}

PLANISH_PLUGIN(given, registrar) {
    host = given;
    PlanishPass passes[] = {
        {.name = "remap", .run = remap, .hooks = PLANISH_HOOK_END},
        {.name = "hooked", .run = nothing, .hooks = PLANISH_HOOK_INLINED},
        {.name = "add-for-xor", .run = add_for_xor},
        {.name = "opaque-misfit", .run = opaque_misfit},
    };
    for (size_t index = 0; index < sizeof passes / sizeof *passes; index++) {
        passes[index].size = sizeof *passes;
        host->add_pass(registrar, &passes[index]);
    }
    PlanishTextOption table = {.size = sizeof table, .pass = "remap", .name = "table", .is_file = 1};
    host->add_text_option(registrar, &table);
    host->add_side_output(registrar, "remap", "map");
    host->run_once(registrar, "remap");
}
