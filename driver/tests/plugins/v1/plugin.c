/* Built against the frozen header beside it. Neither file ever changes: together they stand for a
 * binary that was shipped with version 1 of the ABI. */

#include "planish.h"
#include <stdio.h>
#include <string.h>

static const PlanishHost *host;

/* Multiplies each float that is stored to an output by `gain`, in a branch on the first lane. */
static void amplify(PlanishContext *cx, void *user) {
    (void)user;
    PlanishList stores = host->find(cx, 0, PLANISH_LIST(PLANISH_OP_STORE));
    for (size_t index = 0; index < stores.count; index++) {
        PlanishHandle store = stores.items[index], place = host->operand(cx, store, 0), value = host->operand(cx, store, 1);
        PlanishHandle type = host->type_of(cx, value);
        PlanishTypeInfo pointer = {.size = sizeof pointer}, held = {.size = sizeof held};
        host->type_info(cx, host->type_of(cx, place), &pointer);
        host->type_info(cx, type, &held);
        if (pointer.storage_class != 3 || held.kind != PLANISH_TYPE_FLOAT) continue;

        PlanishHandle test = host->insert(cx, store, PLANISH_OP_FGT, 0, PLANISH_LIST(value, host->make_number(cx, type, 0)));
        PlanishHandle yes = host->make_block(cx), no = host->make_block(cx);
        PlanishHandle merge = host->merge(cx, host->insert(cx, store, PLANISH_OP_IF, 0, PLANISH_LIST(test, yes, no)));
        PlanishHandle gain = host->make_number(cx, type, host->option(cx, "gain"));
        host->insert_jump(cx, yes, merge, PLANISH_LIST(host->insert(cx, yes, PLANISH_OP_FMUL, 0, PLANISH_LIST(value, gain))));
        host->insert_jump(cx, no, merge, PLANISH_LIST(value));
        host->set_operands(cx, store, PLANISH_LIST(place, host->add_parameter(cx, merge, type)));
        host->set_name(cx, place, PLANISH_WHOLE, "amplified");
        host->report(cx, PLANISH_WARNING, store, "an output is amplified", NULL);
    }
}

static void census(PlanishContext *cx, void *user) {
    PlanishEntryPoint entry = {.size = sizeof entry};
    host->entry_point(cx, 0, &entry);
    PlanishList all = host->find(cx, entry.function, (PlanishList){0});
    uint32_t cost = 0;
    for (size_t index = 0; index < all.count; index++) {
        PlanishOpInfo info = {.size = sizeof info};
        host->op_info(cx, host->op(cx, all.items[index]), &info);
        if (strcmp(info.name, "sqrt") == 0) cost += info.cost;
    }
    char line[100];
    int length = snprintf(line, sizeof line, "%s %s %u\n", (const char *)user, entry.name, cost);
    host->emit(cx, (const uint8_t *)line, (size_t)length);
}

static void no_roots(PlanishContext *cx, void *user) {
    (void)user;
    PlanishList found = host->find(cx, 0, PLANISH_LIST(PLANISH_OP_SQRT));
    for (size_t index = 0; index < found.count; index++) {
        host->report(cx, PLANISH_WARNING, found.items[index], "a root", "compare squares");
    }
}

PLANISH_PLUGIN(given, registrar) {
    host = given;
    PlanishPass pass = {sizeof pass, "amplify", "scales outputs above zero", amplify, NULL, 0};
    PlanishPassOption gain = {sizeof gain, "amplify", "gain", "the factor", NULL, 2.0, PLANISH_OPTION_REAL};
    PlanishPipeline loud = {sizeof loud, "loud", "much larger", "O,amplify<gain=10>"};
    PlanishTarget target = {sizeof target, "census", "what the roots cost", "O", "-smoothstep", NULL,
        PLANISH_LIST(PLANISH_OP_SQRT, 21), "txt", census, "roots of",
        PLANISH_TARGET_BRANCHES | PLANISH_TARGET_LOOPS | PLANISH_TARGET_VECTORS};
    PlanishLint lint = {sizeof lint, "no-roots", "finds square roots", "They are slow here.", no_roots, NULL};
    host->add_pass(registrar, &pass);
    host->add_option(registrar, &gain);
    host->add_pipeline(registrar, &loud);
    host->add_target(registrar, &target);
    host->add_lint(registrar, &lint);
}
