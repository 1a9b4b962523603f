/* A Planish pass in plain C. It keeps negative numbers out of the ops that are undefined for them,
 * so that a rounding error below zero cannot turn a pixel into a NaN.
 *
 *     cc -shared -fPIC -O2 -I plugins/abi/include plugins/guard-domain/guard_domain.c -o guard_domain.so
 */

#include <planish.h>

static const PlanishHost *host;

/* Whether every lane of a value is known to be at least `least`. */
static int is_at_least(PlanishContext *cx, PlanishHandle value, float least, int depth) {
    double lanes[16];
    uint32_t count = host->numbers(cx, value, lanes);
    for (uint32_t lane = 0; lane < count; lane++) {
        if (!(lanes[lane] >= least)) return 0;
    }
    if (count > 0 || depth == 0) return count > 0;

    PlanishHandle operands[3] = {0};
    host->operands(cx, value, operands, 3);
    switch (host->op(cx, value)) {
    case PLANISH_OP_FMAX:
    case PLANISH_OP_NMAX:
        return is_at_least(cx, operands[1], least, depth - 1) || is_at_least(cx, operands[0], least, depth - 1);
    case PLANISH_OP_FCLAMP:
        return is_at_least(cx, operands[1], least, depth - 1);
    case PLANISH_OP_FMUL:
    case PLANISH_OP_DOT:
        return least <= 0 && operands[0] == operands[1];
    case PLANISH_OP_FABS:
    case PLANISH_OP_LENGTH:
    case PLANISH_OP_DISTANCE:
    case PLANISH_OP_EXP:
    case PLANISH_OP_EXP2:
        return least <= 0;
    default:
        return 0;
    }
}

static void guard(PlanishContext *cx, void *user) {
    (void)user;
    float least = (float)host->option(cx, "least");
    PlanishList found = host->find(cx, 0, PLANISH_LIST(PLANISH_OP_POW, PLANISH_OP_SQRT));
    for (size_t index = 0; index < found.count; index++) {
        PlanishHandle inst = found.items[index], operands[2] = {0};
        uint32_t count = host->operands(cx, inst, operands, 2);
        if (is_at_least(cx, operands[0], least, 3)) continue;

        PlanishHandle bound = host->make_number(cx, host->type_of(cx, inst), least);
        operands[0] = host->insert(cx, inst, PLANISH_OP_FMAX, 0, PLANISH_LIST(operands[0], bound));
        host->set_operands(cx, inst, (PlanishList){operands, count});
    }
}

PLANISH_PLUGIN(given, registrar) {
    host = given;
    PlanishPass pass = {
        .size = sizeof pass,
        .name = "guard-domain",
        .summary = "keeps negative numbers out of pow and sqrt",
        .run = guard,
        .hooks = PLANISH_HOOK_END,
    };
    PlanishPassOption least = {
        .size = sizeof least,
        .pass = pass.name,
        .name = "least",
        .summary = "the least that an operand may be",
        .kind = PLANISH_OPTION_REAL,
    };
    host->add_pass(registrar, &pass);
    host->add_option(registrar, &least);
}
