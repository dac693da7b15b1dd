// A program that is edited as text and as a diagram at once. The text is all there is to save.
#pragma once

#include "patcher/diagram/diagram.hpp"
#include "patcher/document/edit_error.hpp"
#include "patcher/document/knob_setting.hpp"
#include "patcher/document/palette.hpp"

#include <memory>

namespace rondo {
struct Diagnostic;
}

namespace rondo::patcher {

class Document {
public:
    explicit Document(std::string text = {}, ProgramKind kind = ProgramKind::signal);
    Document(Document&& other) noexcept;
    Document& operator=(Document&& other) noexcept;
    ~Document();

    [[nodiscard]] ProgramKind kind() const;
    [[nodiscard]] const std::string& text() const;
    /// Grows with every change of the text, undo and redo too.
    [[nodiscard]] std::uint64_t revision() const;
    /// Grows only when more than the blocks' positions has changed.
    [[nodiscard]] std::uint64_t meaning_revision() const;
    /// Empty if the text parses.
    [[nodiscard]] const std::vector<Diagnostic>& syntax_errors() const;

    /// Replaces the bytes from `begin` up to `end`. A run of typing on a line is one undo step.
    void type(std::size_t begin, std::size_t end, std::string_view replacement);
    /// A run of these, on any knobs, is one undo step.
    void set_knob(std::string_view name, double value, KnobPlace place, std::string_view word = {});
    /// Ends a run of typing or of knob turns, as when the caret has been moved.
    void end_typing();

    /// What the next step is called, such as "typing" or "wire"; empty if there is none.
    [[nodiscard]] std::string_view undo_name() const;
    [[nodiscard]] std::string_view redo_name() const;
    /// Each gives the byte at which the caret belongs, or nothing if there was no step.
    std::optional<std::size_t> undo();
    std::optional<std::size_t> redo();

    /// The same object until something changes.
    [[nodiscard]] std::shared_ptr<const Diagram> diagram(const Path& path = {}) const;
    [[nodiscard]] std::vector<PaletteEntry> palette(const Path& path = {}) const;
    /// Marks the compiler's errors on their blocks, until the next call.
    void set_faults(const std::vector<Diagnostic>& faults);

    // Each edit is one undo step. One that cannot be made throws EditError and changes nothing.

    /// Gives the new blocks.
    Ids add(const Path& path, const PaletteEntry& entry, Point position);
    /// Adds a block, and wires `from` to its likeliest port, if it has one.
    Ids add_after(const Path& path, const PaletteEntry& entry, Point position,
                  const std::string& from);
    /// Adds a block with its output at `position`, and wires that to `to`.
    Ids add_before(const Path& path, const PaletteEntry& entry, Point position, const PortRef& to);
    void wire(const Path& path, const std::string& from, const PortRef& to);
    /// Leaves a number in the wire's place.
    void unwire(const Path& path, const PortRef& port);
    /// Moves the end of a wire.
    void rewire(const Path& path, const PortRef& old_port, const PortRef& new_port);
    /// Puts a unit delay in the wire that ends at `port`, and gives its id.
    std::string insert_delay(const Path& path, const PortRef& port);
    /// Replaces a number by a new knob, and gives its id.
    std::string make_knob(const Path& path, const std::string& block, std::size_t literal);
    void set_number(const Path& path, const std::string& block, std::size_t literal, double value);
    /// Replaces an argument by any expression.
    void set_argument(const Path& path, const PortRef& port, std::string_view expression);
    /// Names that mean nothing yet become ports.
    void set_formula(const Path& path, const std::string& block, std::string_view formula);
    void rename(const Path& path, const std::string& block, const std::string& name);
    /// What passed through a block goes round it; other uses become numbers.
    void remove(const Path& path, const Ids& blocks);
    void move(const Path& path, const Ids& blocks, Point offset);
    /// Forgets the positions of a scope, which is then laid out afresh.
    void tidy(const Path& path);
    /// The blocks' equations and positions.
    [[nodiscard]] std::string copy(const Path& path, const Ids& blocks) const;
    /// Adds any equations, renamed where their names are taken, and gives their ids.
    Ids paste(const Path& path, std::string_view equations, Point position);
    Ids duplicate(const Path& path, const Ids& blocks);

    /// The program with one number replaced by a `param` called `knob`, over the literal's range,
    /// so that dragging needs one compilation. Nothing if no knob may stand there.
    [[nodiscard]] std::optional<std::string> text_with_knob(const Path& path,
                                                            const std::string& block,
                                                            std::size_t literal,
                                                            std::string_view knob) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace rondo::patcher
