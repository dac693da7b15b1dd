// A copy of the text that an edit works on, step by step. Each step is parsed again, so the next
// sees true extents, and an edit that fails half way has harmed nothing.
#pragma once

#include "patcher/diagram/view.hpp"
#include "patcher/document/edit_error.hpp"
#include "patcher/layout/positions.hpp"

namespace rondo::patcher {

/// References that it gives stay valid after a step, but describe the text before it.
class Draft {
public:
    /// Throws ProgramError.
    Draft(std::string text, ProgramKind kind, Path path, Positions places = {});

    [[nodiscard]] const Scope& scope() const { return *scopes_.back(); }
    [[nodiscard]] const Parsed& parsed() const { return *scope().parsed; }
    [[nodiscard]] const std::string& text() const { return program_->source.text; }
    const View& view();

    /// These follow a block that has been named since, and throw if there is none.
    const Block& block(const std::string& id);
    const Part& part(const std::string& id);
    const Port& port(const PortRef& ref);

    void splice(std::vector<Splice> splices);
    /// Copies the library's functions that the path goes through into the program.
    void own_the_scope();

    /// `stem`, or that and a number: a name that the text and the library do not use.
    [[nodiscard]] std::string fresh_name(std::string_view stem, const Parsed* also = nullptr) const;
    /// To the scope, or to the `where` of `owner`. Its further lines are laid out for column 1.
    void add_equation(std::string_view equation) { add_equation(equation, scope().owner); }
    void add_equation(std::string_view equation, const Equation* owner);
    void erase_equation(const std::string& id);
    /// From the `where` of `owner`, or from the program if that is null.
    void erase_clause(Extent clause, const Equation* owner);
    /// Gives part of an expression an equation of its own, and gives its name.
    std::string name_block(const std::string& id, std::string name = {});

    void place(const std::string& id, Point position);
    /// The text and its positions, less those of this scope's blocks that are gone.
    std::string finished();

    Positions positions;

private:
    void load(std::string text, ProgramKind kind);
    std::size_t place_of(std::string id);

    Path path_;
    std::shared_ptr<const Parsed> program_;
    std::vector<ScopePtr> scopes_;
    std::deque<View> views_;
    bool has_view_ = false;
    std::vector<std::pair<std::string, std::string>> named_; // each id, and the name it was given
};

/// The first error, for one who has typed only a part of the text.
EditError refusal(std::string_view what, const ProgramError& error);

} // namespace rondo::patcher
