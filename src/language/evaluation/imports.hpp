// `import`: the equations of other files, as a scope between the library and the program.
#pragma once

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/modules.hpp"

namespace rondo {

class Imports {
public:
    explicit Imports(Evaluator& evaluator) : evaluator_(&evaluator) {}

    /// Reads all that `syntax` imports, and gives the frame of those names. Throws ProgramError.
    Environment* open(const Source& source, const Syntax& syntax, Environment* library);

    [[nodiscard]] const Modules& modules() const { return modules_; }

    /// An import that is no effect and has no list of names, whose result has been read as a
    /// stream.
    struct Used {
        const Import* import;
        std::string_view name;
        NodeId result;
    };
    [[nodiscard]] std::vector<Used> used_instruments() const;
    /// Whether the module is no effect, and its result has been read.
    [[nodiscard]] bool is_played(const Module& module) const;

    /// Of what has been left out of the sound, as far as the graph has been unfolded.
    [[nodiscard]] std::vector<Diagnostic> warnings() const;

private:
    /// A module's equations, as values.
    struct Instance {
        const Module* module = nullptr;
        const Import* import = nullptr; // the first that asked for it
        NamePath path{};                // keeps its equations apart from others of the same names
        Environment* frame = nullptr;
        ImportedPatch patch{};
        Span result_place{};
        Thunk* master = nullptr; // stays waiting unless an importer uses it
    };
    /// The instances that share one `input`: the program's own, or an effect's argument.
    struct Group {
        Environment* library = nullptr;
        const NamePath* caller = nullptr;
        std::map<const Module*, Instance*> instances{};
    };
    /// Of two exports of one name, the stronger is meant.
    enum class Claim : std::uint8_t { spare, equation, named_in_import };
    struct Export {
        std::string_view name;
        Span place;
        Thunk* value = nullptr;
        Claim claim = Claim::equation;
    };
    struct EffectCall {
        Span place;
        Thunk* input = nullptr;
        Thunk* output = nullptr;
    };

    Environment* frame_of_imports(const Syntax& syntax, const std::vector<const Module*>& imported,
                                  Group& group);
    Thunk* clash(const Export& first, const Export& second, const Span& at);
    Instance& instance_of(const Module& module, const Import& import, Group& group);
    Function* effect_of(const Module& module, const Import& import);
    Value run_effect(const Module& module, const Import& import, Thunk* input,
                     const Origin& origin);
    std::vector<Export> exports(const Instance& instance);
    std::optional<Export> export_of_result(const Instance& instance);
    static std::vector<Export> chosen(const Import& import, std::vector<Export> offered);
    [[nodiscard]] bool is_heard_as_it_stands(const Instance& instance) const;
    [[nodiscard]] Thunk* in_library(std::string_view name) const;

    Evaluator* evaluator_;
    Modules modules_;
    Group root_;
    std::deque<Instance> instances_;
    std::deque<SymbolTable> scopes_;
    std::deque<Environment> frames_;
    std::deque<Primitive> effects_;
    std::deque<Function> functions_;
    std::map<std::pair<const Module*, const Thunk*>, EffectCall> calls_;
};

} // namespace rondo
