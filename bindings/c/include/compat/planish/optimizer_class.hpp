// spvtools::Optimizer. It remembers what it is told, and sets up an optimizer of the C library for each
// run. So any number of threads may run one, and it may run any number of times.

#ifndef PLANISH_COMPAT_OPTIMIZER_CLASS_HPP
#define PLANISH_COMPAT_OPTIMIZER_CLASS_HPP

#include "../../planish_opt.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "options.hpp"

namespace spvtools {
namespace planish_detail {

// An optimizer of the C library, with the messages that it has sent. They wait here, since a consumer
// may throw, and an exception may not cross the library.
class Session {
public:
    struct Message {
        PlanishOptMessageKind kind;
        std::string text;
        std::string file;
        spv_position_t position;
    };

    Session() : optimizer_(planish_opt_create()) {
        planish_opt_set_message_callback(optimizer_, &Session::receive, this);
    }
    Session(const Session &) = delete;
    Session &operator=(const Session &) = delete;
    ~Session() { planish_opt_destroy(optimizer_); }

    PlanishOptimizer *get() const { return optimizer_; }
    const std::vector<Message> &messages() const { return messages_; }

private:
    static void receive(void *session, const PlanishOptMessage *message) noexcept {
        const spv_position_t position = {message->line, message->column, 0};
        static_cast<Session *>(session)->messages_.push_back(
            Message{message->kind, message->text, message->file, position});
    }

    PlanishOptimizer *optimizer_;
    std::vector<Message> messages_;
};

} // namespace planish_detail

// In this namespace, the symbols differ from those of SPIRV-Tools-opt, which a program may link too.
inline namespace planish {

class Optimizer {
public:
    // One pass, or several, ready to be registered.
    struct PassToken {
        std::string name;
        // Adds the passes to an optimizer of the C library.
        std::function<PlanishOptStatus(PlanishOptimizer *)> add;
        // If there is one, it is shown the output of a run that has succeeded.
        std::function<void(const PlanishOptOutput *)> collect;

        static PassToken of_flag(const std::string &flag, bool preserve_interface = false) {
            const std::size_t start = flag.find_first_not_of('-');
            const std::string name = start == std::string::npos ? flag : flag.substr(start, flag.find('=') - start);
            const auto add = [flag, preserve_interface](PlanishOptimizer *optimizer) {
                return planish_opt_add_flag(optimizer, flag.c_str(), preserve_interface);
            };
            return PassToken{name, add, nullptr};
        }

        static PassToken of_pipeline(const std::string &text) {
            const auto add = [text](PlanishOptimizer *optimizer) {
                return planish_opt_add_passes(optimizer, text.c_str());
            };
            return PassToken{text, add, nullptr};
        }
    };

    explicit Optimizer(spv_target_env environment) : environment_(environment) {}
    Optimizer(const Optimizer &) = delete;
    Optimizer &operator=(const Optimizer &) = delete;

    void SetTargetEnv(spv_target_env environment) { environment_ = environment; }
    void SetMessageConsumer(MessageConsumer consumer) { consumer_ = std::move(consumer); }
    const MessageConsumer &consumer() const { return consumer_; }

    Optimizer &SetPrintAll(std::ostream *stream) {
        print_all_ = stream;
        return *this;
    }

    Optimizer &SetTimeReport(std::ostream *stream) {
        time_report_ = stream;
        return *this;
    }

    Optimizer &SetValidateAfterAll(bool validate) {
        verify_each_ = validate;
        return *this;
    }

    Optimizer &RegisterPass(PassToken &&pass) {
        passes_.push_back(std::move(pass));
        return *this;
    }

    Optimizer &RegisterPerformancePasses(bool preserve_interface = false) {
        return RegisterPass(PassToken::of_flag("-O", preserve_interface));
    }

    Optimizer &RegisterSizePasses(bool preserve_interface = false) {
        return RegisterPass(PassToken::of_flag("-Os", preserve_interface));
    }

    Optimizer &RegisterLegalizationPasses(bool preserve_interface = false) {
        return RegisterPass(PassToken::of_flag("--legalize-hlsl", preserve_interface));
    }

    // Fails, with a message, for a flag that Planish does not have or a value that it cannot read.
    bool RegisterPassFromFlag(const std::string &flag, bool preserve_interface = false) {
        PassToken pass = PassToken::of_flag(flag, preserve_interface);
        planish_detail::Session trial;
        if (pass.add(trial.get()) != PLANISH_OPT_OK) {
            deliver(trial);
            return false;
        }
        RegisterPass(std::move(pass));
        return true;
    }

    // Stops at the first flag that fails. Those before it stay registered.
    bool RegisterPassesFromFlags(const std::vector<std::string> &flags, bool preserve_interface = false) {
        for (const std::string &flag : flags) {
            if (!RegisterPassFromFlag(flag, preserve_interface)) {
                return false;
            }
        }
        return true;
    }

    bool FlagHasValidForm(const std::string &flag) const {
        if (flag == "-O" || flag == "-Os" || (flag.size() > 2 && flag.compare(0, 2, "--") == 0)) {
            return true;
        }
        if (consumer_) {
            const std::string text = "`" + flag + "` is not -O, -Os or of the form --NAME[=VALUE]";
            consumer_(SPV_MSG_ERROR, "", spv_position_t{0, 0, 0}, text.c_str());
        }
        return false;
    }

    // One name for each token or flag. They last until the next pass is registered.
    std::vector<const char *> GetPassNames() const {
        std::vector<const char *> names;
        for (const PassToken &pass : passes_) {
            names.push_back(pass.name.c_str());
        }
        return names;
    }

    // In each form of Run, `output` may be the vector that holds `input`. A failure leaves it untouched.
    bool Run(const std::uint32_t *input, std::size_t word_count, std::vector<std::uint32_t> *output) const {
        return Run(input, word_count, output, OptimizerOptions());
    }

    bool Run(const std::uint32_t *input, std::size_t word_count, std::vector<std::uint32_t> *output,
             const ValidatorOptions &validation, bool skip_validation) const {
        OptimizerOptions options;
        options.set_run_validator(!skip_validation);
        options.set_validator_options(validation);
        return Run(input, word_count, output, options);
    }

    bool Run(const std::uint32_t *input, std::size_t word_count, std::vector<std::uint32_t> *output,
             spv_optimizer_options options) const {
        planish_detail::Session session;
        PlanishOptOutput *made = nullptr;
        if (set_up(session.get(), *options)) {
            planish_opt_run(session.get(), input, word_count, &made);
        }
        const std::unique_ptr<PlanishOptOutput, void (*)(PlanishOptOutput *)> owner(
            made, planish_opt_destroy_output);
        deliver(session);
        if (made == nullptr) {
            return false;
        }
        for (const PassToken &pass : passes_) {
            if (pass.collect) {
                pass.collect(made);
            }
        }
        const PlanishOptWords words = planish_opt_output_words(made);
        output->assign(words.data, words.data + words.count);
        return true;
    }

private:
    bool set_up(PlanishOptimizer *optimizer, const planish_compat_options_t &options) const {
        const planish_compat_relaxations &relaxed = options.relaxations;
        const std::pair<PlanishOptOption, std::uint32_t> values[] = {
            {PLANISH_OPT_VALIDATE, options.run_validator},
            {PLANISH_OPT_VALIDATE_LAYOUTS, !relaxed.block_layout},
            {PLANISH_OPT_BEFORE_LEGALIZATION,
             relaxed.before_legalization || relaxed.logical_pointer || relaxed.struct_store},
            {PLANISH_OPT_MAX_ID_BOUND, options.max_id_bound},
            {PLANISH_OPT_PRESERVE_BINDINGS, options.preserve_bindings},
            {PLANISH_OPT_PRESERVE_SPEC_CONSTANTS, options.preserve_spec_constants},
            {PLANISH_OPT_VERIFY_EACH, verify_each_},
            {PLANISH_OPT_PRINT_ALL, print_all_ != nullptr},
            {PLANISH_OPT_TIME_REPORT, time_report_ != nullptr},
        };
        for (const auto &value : values) {
            if (planish_opt_set_option(optimizer, value.first, value.second) != PLANISH_OPT_OK) {
                return false;
            }
        }
        for (const PassToken &pass : passes_) {
            if (pass.add(optimizer) != PLANISH_OPT_OK) {
                return false;
            }
        }
        return planish_opt_set_target_env(optimizer, planish_detail::name_of(environment_)) == PLANISH_OPT_OK;
    }

    void deliver(const planish_detail::Session &session) const {
        for (const planish_detail::Session::Message &message : session.messages()) {
            if (message.kind == PLANISH_OPT_PRINTED_MODULE) {
                *print_all_ << message.text << '\n';
            } else if (message.kind == PLANISH_OPT_PASS_TIME) {
                *time_report_ << message.text << '\n';
            } else if (consumer_) {
                const bool is_error = message.kind == PLANISH_OPT_ERROR;
                consumer_(is_error ? SPV_MSG_ERROR : SPV_MSG_WARNING, message.file.c_str(), message.position,
                          message.text.c_str());
            }
        }
    }

    spv_target_env environment_;
    MessageConsumer consumer_;
    std::vector<PassToken> passes_;
    std::ostream *print_all_ = nullptr;
    std::ostream *time_report_ = nullptr;
    bool verify_each_ = false;
};

} // namespace planish
} // namespace spvtools

#endif
