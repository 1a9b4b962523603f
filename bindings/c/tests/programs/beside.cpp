// Uses spvtools::Optimizer beside SPIRV-Tools' own headers and core library, as glslang does to remove
// the outputs of a vertex stage that a fragment stage does not read. It takes those two modules.

#ifdef CORE_FIRST
#include <spirv-tools/libspirv.hpp>
#endif
#include <spirv-tools/optimizer.hpp>

#include <spirv-tools/libspirv.h>

#include <cstdlib>
#include <fstream>
#include <iostream>

#define CHECK(holds)                                            \
    if (!(holds)) {                                             \
        std::cerr << "line " << __LINE__ << ": " #holds "\n";   \
        std::exit(1);                                           \
    }

static std::vector<std::uint32_t> read_words(const char *path) {
    std::ifstream file(path, std::ios::binary);
    std::vector<std::uint32_t> words;
    for (std::uint32_t word; file.read(reinterpret_cast<char *>(&word), sizeof word);) {
        words.push_back(word);
    }
    return words;
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    std::vector<std::uint32_t> vertex = read_words(argv[1]);
    std::vector<std::uint32_t> fragment = read_words(argv[2]);

    spvtools::ValidatorOptions validation;
    validation.SetRelaxBlockLayout(true);
    spvtools::OptimizerOptions options;
    options.set_validator_options(validation);
    std::unordered_set<std::uint32_t> locations;
    std::unordered_set<std::uint32_t> built_ins;
    spvtools::Optimizer analysis(SPV_ENV_VULKAN_1_1);
    analysis.RegisterPass(spvtools::CreateAnalyzeLiveInputPass(&locations, &built_ins));
    CHECK(analysis.Run(fragment.data(), fragment.size(), &fragment, options));
    CHECK(locations == std::unordered_set<std::uint32_t>{2} && built_ins.size() == 3);

    spv_optimizer_options c_options = spvOptimizerOptionsCreate();
    spvOptimizerOptionsSetRunValidator(c_options, false);
    spvOptimizerOptionsSetValidatorOptions(c_options, validation);
    spvtools::Optimizer optimizer(SPV_ENV_VULKAN_1_1);
    optimizer.RegisterPass(spvtools::CreateEliminateDeadOutputStoresPass(&locations, &built_ins))
        .RegisterPass(spvtools::CreateAggressiveDCEPass(false, true))
        .RegisterPass(spvtools::CreateEliminateDeadOutputComponentsPass());
    CHECK(optimizer.Run(vertex.data(), vertex.size(), &vertex, c_options));
    spvOptimizerOptionsDestroy(c_options);

    const spvtools::SpirvTools core(SPV_ENV_VULKAN_1_1);
    std::string text;
    CHECK(core.Validate(vertex) && core.Disassemble(vertex, &text));
    std::cout << text;
}
