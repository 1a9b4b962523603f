/* A plugin for Planish. planish.h has the host's functions, and planish_ops.h a builder and a view
 * for each op. */

#include "planish_ops.h"

static const PlanishHost *host;

static int is_two_in_each_lane(PlanishContext *cx, PlanishHandle value) {
    double lanes[16];
    uint32_t count = host->numbers(cx, value, lanes);
    for (uint32_t lane = 0; lane < count; lane++) {
        if (lanes[lane] != 2.0) return 0;
    }
    return count > 0;
}

/* pow(x, 2) -> x * x */
static void run(PlanishContext *cx, void *user) {
    (void)user;
    PlanishList found = host->find(cx, 0, PLANISH_LIST(PLANISH_OP_POW));
    for (size_t index = 0; index < found.count; index++) {
        PlanishHandle inst = found.items[index];
        PlanishPowView power;
        if (!planish_as_pow(host, cx, inst, &power)) continue;
        /* A product rounds otherwise, so this needs fast math. */
        if (is_two_in_each_lane(cx, power.exponent) && host->may_change(cx, inst)) {
            PlanishBuilder b = {host, cx, inst};
            host->replace(cx, inst, planish_fmul(b, power.x, power.x));
        }
    }
}

PLANISH_PLUGIN(given, registrar) {
    host = given;
    PlanishPass pass = {
        .size = sizeof pass,
        .name = "{{name}}",
        .summary = "turns squares into products",
        .run = run,
        .hooks = PLANISH_HOOK_INLINED,
    };
    host->add_pass(registrar, &pass);
}
