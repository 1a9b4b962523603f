/* A pass with one fault for each value of its option, and a writer of bad SPIR-V. */

#include <planish.h>

static const PlanishHost *host;
static PlanishHandle kept;

static void fault(PlanishContext *cx, void *user) {
    (void)user;
    PlanishList all = host->find(cx, 0, (PlanishList){0});
    PlanishHandle first = all.items[0], last = all.items[all.count - 1];
    PlanishTypeInfo unsized = {0};
    switch ((int)host->option(cx, "kind")) {
    case 0: kept = first; break;
    case 1: host->op(cx, kept); break;
    case 2: host->op(cx, first + 100000); break;
    case 3: host->op(cx, 0); break;
    case 4: host->remove(cx, first); host->op(cx, first); break;
    case 5: host->op(cx, host->type_of(cx, first)); break;
    case 6: host->remove(cx, last); break;
    case 7: host->move_to(cx, first, last); break;
    case 8: host->insert(cx, last, PLANISH_OP_FADD, 0, PLANISH_LIST(first)); break;
    case 9: host->type_info(cx, host->type_of(cx, first), &unsized); break;
    default: host->report(cx, PLANISH_ERROR, first, "it gives up", "try another shader");
    }
}

static void garbage(PlanishContext *cx, void *user) {
    (void)user;
    host->emit(cx, (const uint8_t *)"no shader", 9);
}

PLANISH_PLUGIN(given, registrar) {
    host = given;
    PlanishPass pass = {.size = sizeof pass, .name = NAME, .run = fault};
    PlanishPassOption kind = {.size = sizeof kind, .pass = NAME, .name = "kind", .kind = PLANISH_OPTION_NUMBER};
    PlanishTarget target = {.size = sizeof target, .name = "garbage", .pipeline = PIPELINE, .formats = "spv", .write = garbage, .features = 15};
    host->add_pass(registrar, &pass);
    host->add_option(registrar, &kind);
    host->add_target(registrar, &target);
}
