// Uses spvtools::Optimizer with nothing of SPIRV-Tools. It takes the module that library.c does, and
// prints the name of each pass. factories.inc, which the test writes, calls each factory that has no
// arguments.

#define PLANISH_COMPAT_STANDALONE
#include <spirv-tools/optimizer.hpp>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>

#define CHECK(holds)                                            \
    if (!(holds)) {                                             \
        std::cerr << "line " << __LINE__ << ": " #holds "\n";   \
        std::exit(1);                                           \
    }

namespace {

using Words = std::vector<std::uint32_t>;
using spvtools::Optimizer;

Words input;

// An optimizer that collects its messages.
struct Recorded : Optimizer {
    std::string messages;

    explicit Recorded(spv_target_env environment = SPV_ENV_VULKAN_1_2) : Optimizer(environment) {
        SetMessageConsumer([this](spv_message_level_t, const char *, const spv_position_t &, const char *text) {
            messages += text;
        });
    }

    bool run_in_place(Words &words) const { return Run(words.data(), words.size(), &words); }
    bool said(const std::string &text) const { return messages.find(text) != std::string::npos; }
};

bool contains(const Words &words, std::uint32_t word) { return std::count(words.begin(), words.end(), word) > 0; }

// A pass runs, or else is refused by its name.
void try_pass(Optimizer::PassToken pass, int &run_count) {
    const std::string name = pass.name;
    Recorded optimizer;
    optimizer.RegisterPass(std::move(pass));
    Words words = input;
    if (optimizer.run_in_place(words)) {
        run_count++;
    } else {
        CHECK(optimizer.said(name) && optimizer.said("no pass") && words == input);
    }
}

void each_factory_works_or_is_refused() {
    int run_count = 0;
    int count = 0;
#define TRY(factory) try_pass(spvtools::factory(), run_count), count++;
#include "factories.inc"
    CHECK(count - run_count == 7 && run_count > 60);

    run_count = 0;
    try_pass(spvtools::CreateAggressiveDCEPass(false, true), run_count);
    try_pass(spvtools::CreateScalarReplacementPass(), run_count);
    try_pass(spvtools::CreateReduceLoadSizePass(1.1), run_count);
    try_pass(spvtools::CreateLoopUnrollPass(true), run_count);
    try_pass(spvtools::CreateSwitchDescriptorSetPass(0, 1), run_count);
    try_pass(spvtools::CreateConvertToSampledImagePass({{0, 3}, {1, 4}}), run_count);
    CHECK(run_count == 6);
    try_pass(spvtools::CreateLoopUnrollPass(false, 2), run_count);
    try_pass(spvtools::CreateLoopFusionPass(8), run_count);
    CHECK(run_count == 6);
}

void one_vector_is_input_and_output() {
    Recorded optimizer;
    CHECK(optimizer.RegisterPassesFromFlags({"--strip-debug", "-O"}));
    CHECK(optimizer.GetPassNames().size() == 2 && optimizer.GetPassNames()[0] == std::string("strip-debug"));
    Words words = input;
    CHECK(optimizer.run_in_place(words) && words.size() < input.size());

    Words damaged(input.begin(), input.end() - 1);
    const Words before = damaged;
    CHECK(!optimizer.run_in_place(damaged) && damaged == before && optimizer.said("truncated"));
    CHECK(!optimizer.RegisterPassFromFlag("--no-such-pass") && optimizer.said("--no-such-pass"));
    CHECK(!optimizer.FlagHasValidForm("O") && optimizer.FlagHasValidForm("--ccp"));
}

void defaults_are_set_by_text_and_by_bits() {
    Recorded by_text;
    by_text.RegisterPass(spvtools::CreateSetSpecConstantDefaultValuePass(
        std::unordered_map<std::uint32_t, std::string>{{7, "4321"}}));
    Recorded by_bits;
    by_bits.RegisterPass(spvtools::CreateSetSpecConstantDefaultValuePass(
        std::unordered_map<std::uint32_t, Words>{{7, {4321}}}));
    Words first = input;
    Words second = input;
    CHECK(by_text.run_in_place(first) && by_bits.run_in_place(second));
    CHECK(first == second && contains(first, 4321));
}

void options_are_followed() {
    const std::uint32_t unused_binding = 77;
    Recorded optimizer(SPV_ENV_VULKAN_1_0);
    optimizer.RegisterPerformancePasses();
    Words words;
    spvtools::OptimizerOptions options;
    CHECK(!optimizer.Run(input.data(), input.size(), &words, options) && optimizer.said("1.0"));
    options.set_run_validator(false);
    CHECK(optimizer.Run(input.data(), input.size(), &words, options) && !contains(words, unused_binding));
    options.set_preserve_bindings(true);
    CHECK(optimizer.Run(input.data(), input.size(), &words, options) && contains(words, unused_binding));
    CHECK(optimizer.Run(input.data(), input.size(), &words, spvtools::ValidatorOptions(), true));

    std::ostringstream printed;
    std::ostringstream times;
    optimizer.SetPrintAll(&printed).SetTimeReport(&times).SetValidateAfterAll(true);
    CHECK(optimizer.Run(input.data(), input.size(), &words, options));
    CHECK(printed.str().find("; after simplify") != std::string::npos);
    CHECK(times.str().find("simplify") != std::string::npos);
}

void a_consumer_may_throw() {
    Optimizer optimizer(SPV_ENV_VULKAN_1_2);
    optimizer.SetMessageConsumer([](spv_message_level_t, const char *, const spv_position_t &, const char *text) {
        throw std::runtime_error(text);
    });
    Words words;
    try {
        optimizer.Run(input.data(), 3, &words);
    } catch (const std::runtime_error &) {
        return;
    }
    CHECK(false);
}

} // namespace

int main(int argc, char **argv) {
    CHECK(argc == 2);
    std::ifstream file(argv[1], std::ios::binary);
    for (std::uint32_t word; file.read(reinterpret_cast<char *>(&word), sizeof word);) {
        input.push_back(word);
    }
    for (std::size_t index = 0; planish_opt_pass_name(index) != nullptr; index++) {
        std::cout << planish_opt_pass_name(index) << '\n';
    }
    each_factory_works_or_is_refused();
    one_vector_is_input_and_output();
    defaults_are_set_by_text_and_by_bits();
    options_are_followed();
    a_consumer_may_throw();
}
