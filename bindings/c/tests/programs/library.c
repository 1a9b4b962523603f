// Uses the C library as a program would. It takes a module that has the specialization constant 7,
// prints the name of each pass, and exits with 0 if all is as the header says.

#include <planish_opt.h>

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(holds)                                          \
    if (!(holds)) {                                           \
        fprintf(stderr, "line %d: %s\n", __LINE__, #holds);   \
        exit(1);                                              \
    }

enum { THREADS = 4, RUNS = 50, MOST_WORDS = 4096, SMALL_STACK = 128 << 10 };
enum { OP_CONSTANT = 43, OP_SPEC_CONSTANT = 50 };

static uint32_t input[MOST_WORDS];
static size_t input_count;

typedef struct {
    int count;
    PlanishOptMessageKind kind;
    char text[256];
} LastMessage;

static void remember(void *user_data, const PlanishOptMessage *message) {
    LastMessage *last = user_data;
    last->count++;
    last->kind = message->kind;
    snprintf(last->text, sizeof last->text, "%s", message->text);
}

static PlanishOptOutput *run(const PlanishOptimizer *optimizer) {
    PlanishOptOutput *output = NULL;
    CHECK(planish_opt_run(optimizer, input, input_count, &output) == PLANISH_OPT_OK);
    return output;
}

static bool are_equal(PlanishOptWords a, PlanishOptWords b) {
    return a.count == b.count && memcmp(a.data, b.data, a.count * sizeof *a.data) == 0;
}

static bool has_constant(const PlanishOptOutput *output, uint32_t opcode, uint32_t value) {
    const PlanishOptWords words = planish_opt_output_words(output);
    for (size_t at = 5; at < words.count; at += words.data[at] >> 16) {
        if (words.data[at] == (4u << 16 | opcode) && words.data[at + 3] == value) {
            return true;
        }
    }
    return false;
}

static void each_pass_can_be_added(void) {
    for (size_t index = 0; planish_opt_pass_name(index) != NULL; index++) {
        PlanishOptimizer *optimizer = planish_opt_create();
        CHECK(planish_opt_add_passes(optimizer, planish_opt_pass_name(index)) == PLANISH_OPT_OK);
        puts(planish_opt_pass_name(index));
        planish_opt_destroy(optimizer);
    }
}

static void no_passes_give_the_input(void) {
    PlanishOptimizer *optimizer = planish_opt_create();
    PlanishOptOutput *output = run(optimizer);
    planish_opt_destroy(optimizer);
    CHECK(are_equal(planish_opt_output_words(output), (PlanishOptWords){input, input_count}));
    planish_opt_destroy_output(output);
}

static void constants_are_set_and_fixed(void) {
    PlanishOptimizer *optimizer = planish_opt_create();
    const uint32_t bits = 1234;
    CHECK(planish_opt_add_spec_default(optimizer, 7, &bits, 1) == PLANISH_OPT_OK);
    PlanishOptOutput *output = run(optimizer);
    CHECK(has_constant(output, OP_SPEC_CONSTANT, 1234));
    planish_opt_destroy_output(output);
    planish_opt_destroy(optimizer);

    optimizer = planish_opt_create();
    CHECK(planish_opt_specialize(optimizer, "7", "100") == PLANISH_OPT_OK);
    CHECK(planish_opt_add_passes(optimizer, "fold,dce") == PLANISH_OPT_OK);
    output = run(optimizer);
    CHECK(has_constant(output, OP_CONSTANT, 103));
    planish_opt_destroy_output(output);
    planish_opt_destroy(optimizer);
}

static void failures_are_told(void) {
    LastMessage last = {0};
    PlanishOptimizer *optimizer = planish_opt_create();
    planish_opt_set_message_callback(optimizer, remember, &last);
    CHECK(planish_opt_add_flag(optimizer, "--loop-fusion", false) == PLANISH_OPT_BAD_ARGUMENT);
    CHECK(last.kind == PLANISH_OPT_ERROR && strstr(last.text, "--loop-fusion") != NULL);
    CHECK(planish_opt_add_passes(optimizer, NULL) == PLANISH_OPT_BAD_ARGUMENT);
    CHECK(planish_opt_set_option(optimizer, 999, 1) == PLANISH_OPT_BAD_ARGUMENT);
    CHECK(planish_opt_set_target_env(optimizer, "metal") == PLANISH_OPT_BAD_ARGUMENT);
    CHECK(planish_opt_add_passes(NULL, "O") == PLANISH_OPT_BAD_ARGUMENT);
    CHECK(last.count == 4);

    PlanishOptOutput *output = NULL;
    for (size_t count = 0; count < input_count; count++) {
        CHECK(planish_opt_run(optimizer, input, count, &output) == PLANISH_OPT_BAD_INPUT);
        CHECK(output == NULL);
    }
    CHECK(planish_opt_set_target_env(optimizer, "vulkan1.0") == PLANISH_OPT_OK);
    CHECK(planish_opt_run(optimizer, input, input_count, &output) == PLANISH_OPT_BAD_INPUT);
    CHECK(planish_opt_set_option(optimizer, PLANISH_OPT_VALIDATE, 0) == PLANISH_OPT_OK);
    CHECK(planish_opt_add_live_input_analysis(optimizer) == PLANISH_OPT_OK);
    CHECK(planish_opt_run(optimizer, input, input_count, &output) == PLANISH_OPT_REFUSED);
    planish_opt_destroy(optimizer);
}

static void run_on_small_threads(void *(*work)(void *), void *argument) {
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, SMALL_STACK) == 0);
    pthread_t threads[THREADS];
    for (int index = 0; index < THREADS; index++) {
        CHECK(pthread_create(&threads[index], &attributes, work, argument) == 0);
    }
    for (int index = 0; index < THREADS; index++) {
        CHECK(pthread_join(threads[index], NULL) == 0);
    }
}

typedef struct {
    const PlanishOptimizer *optimizer;
    PlanishOptWords expected;
} Job;

static void *run_often(void *argument) {
    const Job *job = argument;
    for (int round = 0; round < RUNS; round++) {
        PlanishOptOutput *output = run(job->optimizer);
        CHECK(are_equal(planish_opt_output_words(output), job->expected));
        planish_opt_destroy_output(output);
    }
    return NULL;
}

static void threads_share_an_optimizer(void) {
    PlanishOptimizer *optimizer = planish_opt_create();
    CHECK(planish_opt_add_flag(optimizer, "-O", false) == PLANISH_OPT_OK);
    PlanishOptOutput *first = run(optimizer);
    Job job = {optimizer, planish_opt_output_words(first)};
    CHECK(job.expected.count < input_count);
    run_on_small_threads(run_often, &job);
    planish_opt_destroy_output(first);
    planish_opt_destroy(optimizer);
}

static void *make_variants(void *prepared) {
    for (uint32_t value = 100; value < 100 + RUNS; value++) {
        char text[16];
        snprintf(text, sizeof text, "%u", value);
        const PlanishOptSetting constant = {"7", text};
        PlanishOptOutput *output = NULL;
        CHECK(planish_opt_make_variant(prepared, &constant, 1, NULL, 0, &output) == PLANISH_OPT_OK);
        CHECK(has_constant(output, OP_CONSTANT, value + 3));
        planish_opt_destroy_output(output);
    }
    return NULL;
}

static void threads_share_a_prepared_shader(void) {
    PlanishOptimizer *optimizer = planish_opt_create();
    CHECK(planish_opt_add_flag(optimizer, "-O", false) == PLANISH_OPT_OK);
    PlanishOptPrepared *prepared = NULL;
    CHECK(planish_opt_prepare(optimizer, input, input_count, &prepared) == PLANISH_OPT_OK);
    planish_opt_destroy(optimizer);
    run_on_small_threads(make_variants, prepared);
    planish_opt_destroy_prepared(prepared);
}

static void bad_variants_are_told(void) {
    LastMessage last = {0};
    PlanishOptimizer *optimizer = planish_opt_create();
    planish_opt_set_message_callback(optimizer, remember, &last);
    CHECK(planish_opt_add_flag(optimizer, "-O", false) == PLANISH_OPT_OK);
    PlanishOptPrepared *prepared = NULL;
    CHECK(planish_opt_prepare(optimizer, input, 7, &prepared) == PLANISH_OPT_BAD_INPUT && prepared == NULL);
    CHECK(planish_opt_prepare(optimizer, input, input_count, &prepared) == PLANISH_OPT_OK);
    planish_opt_destroy(optimizer);

    PlanishOptOutput *output = NULL;
    const PlanishOptSetting no_number = {"7", "seven"};
    CHECK(planish_opt_make_variant(prepared, &no_number, 1, NULL, 0, &output) != PLANISH_OPT_OK);
    CHECK(output == NULL && last.kind == PLANISH_OPT_ERROR && strstr(last.text, "seven") != NULL);
    const PlanishOptSetting absent = {"absent", "1"};
    CHECK(planish_opt_make_variant(prepared, NULL, 0, &absent, 1, &output) != PLANISH_OPT_OK);
    CHECK(strstr(last.text, "absent") != NULL);
    const PlanishOptSetting no_value = {"7", NULL};
    CHECK(planish_opt_make_variant(prepared, &no_value, 1, NULL, 0, &output) == PLANISH_OPT_BAD_ARGUMENT);
    CHECK(planish_opt_make_variant(prepared, NULL, 1, NULL, 0, &output) == PLANISH_OPT_BAD_ARGUMENT);
    CHECK(planish_opt_make_variant(NULL, NULL, 0, NULL, 0, &output) == PLANISH_OPT_BAD_ARGUMENT);

    CHECK(planish_opt_make_variant(prepared, &absent, 1, NULL, 0, &output) == PLANISH_OPT_OK);
    CHECK(last.kind == PLANISH_OPT_WARNING && strstr(last.text, "absent") != NULL);
    planish_opt_destroy_prepared(prepared);
    CHECK(planish_opt_output_words(output).count > 5);
    planish_opt_destroy_output(output);
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    FILE *file = fopen(argv[1], "rb");
    CHECK(file != NULL);
    input_count = fread(input, sizeof *input, MOST_WORDS, file);
    fclose(file);

    CHECK(strchr(planish_opt_version(), '.') != NULL);
    each_pass_can_be_added();
    no_passes_give_the_input();
    constants_are_set_and_fixed();
    failures_are_told();
    threads_share_an_optimizer();
    threads_share_a_prepared_shader();
    bad_variants_are_told();
    return 0;
}
