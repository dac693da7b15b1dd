// The files that a program imports, directly or not: found, read and parsed.
#pragma once

#include "language/syntax/syntax.hpp"

#include <string>

namespace rondo {

struct Module {
    std::string identity; // a canonical path, or a shipped name
    std::string name;     // the file's, without its ending, or that after `as`
    std::string master_name;
    bool is_file = false;
    std::size_t copy = 0;   // which `import ... as` it was read for; 0 for none
    bool is_effect = false; // it names `input`, or imports a file that does
    Source source{};
    Syntax syntax{};
    std::vector<const Module*> imports{}; // one for each of `syntax.imports`
};

/// A file is read once however often it is imported, but `import ... as` reads it and its own
/// imports anew.
class Modules {
public:
    /// A file is found from the folder in the name of the source that imports it. Throws
    /// ProgramError.
    void read(const Source& program, const Syntax& syntax);

    /// One for each of the program's own imports.
    [[nodiscard]] const std::vector<const Module*>& direct() const { return direct_; }
    /// In the order in which they were first asked for.
    [[nodiscard]] const std::deque<Module>& all() const { return modules_; }
    /// The paths of those that are not shipped.
    [[nodiscard]] std::vector<std::string> files() const;

private:
    struct Step {
        std::string identity;
        std::string name;
    };

    std::vector<const Module*> load_all(const Source& source, const Syntax& syntax,
                                        std::size_t copy);
    const Module& load(const Import& import, std::size_t copy);
    void refuse_cycle(const Import& import, const std::string& identity) const;

    std::deque<Module> modules_;
    std::vector<const Module*> direct_;
    std::vector<Step> chain_; // the files whose imports are being read, outermost first
    std::size_t copies_ = 0;
    std::size_t copied_bytes_ = 0;
};

} // namespace rondo
