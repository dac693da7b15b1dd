// `import`: the equations of other files, as a scope between the library and the program.
#pragma once

#include "language/evaluation/evaluator.hpp"

namespace rondo {

class Imports {
public:
    explicit Imports(Evaluator& evaluator) : evaluator_(&evaluator) {}

    /// Reads all that `syntax` imports, and gives the frame of those names. A file is found from
    /// the folder in the name of the source that imports it. Throws ProgramError.
    Environment* open(const Source& source, const Syntax& syntax, Environment* library);

    [[nodiscard]] std::vector<std::string> files() const;

private:
    /// A file is read once however often it is imported, so its streams are shared.
    struct Module {
        std::string identity; // a canonical path, or a shipped name
        std::string stem;
        bool is_file = false;
        Source source{};
        Syntax syntax{};
        NamePath path{}; // keeps its equations apart from the program's of the same names
        Environment* frame = nullptr;
    };
    struct Export {
        std::string_view name;
        Span place;
        Thunk* value = nullptr;
    };
    struct Step {
        std::string identity;
        std::string name;
    };

    const Module& load(const Import& import, Environment* library);
    void refuse_cycle(const Import& import, const std::string& identity) const;
    static std::vector<Export> exports(const Module& module, const Environment& library);
    static std::vector<Export> chosen(const Import& import, std::vector<Export> offered);

    Evaluator* evaluator_;
    std::deque<Module> modules_;
    std::deque<SymbolTable> scopes_;
    std::deque<Environment> frames_;
    std::vector<Step> chain_; // the files whose imports are being read, outermost first
};

} // namespace rondo
