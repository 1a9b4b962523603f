/* A pass that kills its process on each shader that has a `tan`. */

#include <planish_ops.h>
#include <signal.h>

static const PlanishHost *host;

static void run(PlanishContext *cx, void *user) {
    (void)user;
    if (host->find(cx, 0, PLANISH_LIST(PLANISH_OP_TAN)).count > 0) raise(SIGKILL);
}

PLANISH_PLUGIN(given, registrar) {
    host = given;
    PlanishPass pass = {.size = sizeof pass, .name = "deadly", .run = run};
    host->add_pass(registrar, &pass);
}
