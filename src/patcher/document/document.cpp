#include "patcher/document/document.hpp"

#include "patcher/diagram/faults.hpp"
#include "patcher/diagram/loops.hpp"
#include "patcher/document/edits.hpp"
#include "patcher/document/history.hpp"
#include "patcher/layout/geometry.hpp"
#include "patcher/layout/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace rondo::patcher {
namespace {

/// What an edit may change.
enum class EditKind : std::uint8_t {
    words,     // the equations, but not which blocks there are
    structure, // so the blocks are pinned where they are, or they would jump
    places
};

bool looks_alike(const Diagram& one, const Diagram& other) {
    constexpr float slight = 30;
    return std::ranges::equal(one.blocks, other.blocks, [](const Block& a, const Block& b) {
        return Box{a.position, a.position}.grown(slight).holds(b.position);
    });
}

} // namespace

struct Document::State {
    ProgramKind kind = ProgramKind::signal;
    std::string text{};
    std::string equations{}; // the text without its positions
    std::uint64_t revision = 0;
    std::uint64_t meaning_revision = 0;
    std::shared_ptr<const Parsed> parsed = std::make_shared<Parsed>("", kind); // the last that did
    std::vector<Diagnostic> syntax_errors{};
    std::vector<Diagnostic> faults{};
    History history{};
    std::map<Path, std::shared_ptr<const Diagram>> diagrams{};

    void take_in_text() {
        ++revision;
        std::string bare = without_positions(text);
        // Writing the first positions may end the last line.
        const auto ended = [](std::string_view all) {
            return all.substr(0, all.find_last_not_of("\r\n") + 1);
        };
        meaning_revision += ended(bare) == ended(equations) ? 0 : 1;
        equations = std::move(bare);
        diagrams.clear();
        try {
            parsed = std::make_shared<Parsed>(text, kind);
            syntax_errors.clear();
        } catch (const ProgramError& error) {
            syntax_errors = error.diagnostics();
        }
    }

    void change(std::string_view name, std::string next,
                History::Joins joins = History::Joins::never) {
        if (next != text) {
            history.record(name, text, next, joins);
            text = std::move(next);
            take_in_text();
        }
    }

    std::shared_ptr<const Diagram> diagram(const Path& path) {
        std::shared_ptr<const Diagram>& kept = diagrams[path];
        if (!kept) {
            Path found = path;
            const ScopePtr scope = scope_at(parsed, found);
            const Positions positions(parsed->source.text);
            Diagram made = view_of(scope, positions.ids_in(scope->names)).diagram;
            made.path = std::move(found);
            made.is_stale = !syntax_errors.empty();
            arrange(made, positions, scope->names);
            mark_missing_delays(made, mark_faults(faults, parsed->source.text, made));
            mark_unheard(made, made.path.empty() || !is_unheard(made.path));
            kept = std::make_shared<const Diagram>(std::move(made));
        }
        return kept;
    }

    /// Whether the block that `path` opens is.
    bool is_unheard(Path path) {
        const std::string id = path.back();
        path.pop_back();
        const Block* block = diagram(path)->find(id);
        return block != nullptr && block->is_unheard;
    }

    Draft draft(const Path& path, EditKind reach) {
        if (!syntax_errors.empty()) {
            throw EditError(fmt::format("mend line {} of the text first: {}",
                                        syntax_errors[0].place.line, syntax_errors[0].message));
        }
        Draft made(reach == EditKind::words ? text : equations, kind, path, Positions(text));
        if (reach != EditKind::words) {
            for (const Block& block : diagram(path)->blocks) {
                made.place(block.id, block.position);
            }
        }
        if (reach != EditKind::places) {
            made.own_the_scope();
        }
        return made;
    }

    void edit(std::string_view name, const Path& path, EditKind reach,
              const std::function<void(Draft&)>& steps) {
        Draft made = draft(path, reach);
        const std::string before = made.text();
        const std::string places = made.positions.appended_to({});
        steps(made);
        // What changes nothing neither pins the blocks nor copies a function.
        if (made.text() != before || made.positions.appended_to({}) != places) {
            change(name, reach == EditKind::words ? made.text() : made.finished());
        }
    }
};

Document::Document(std::string text, ProgramKind kind)
    : state_(std::make_unique<State>(State{kind, std::move(text)})) {
    state_->take_in_text();
}

Document::Document(Document&& other) noexcept = default;
Document& Document::operator=(Document&& other) noexcept = default;
Document::~Document() = default;

ProgramKind Document::kind() const {
    return state_->kind;
}

const std::string& Document::text() const {
    return state_->text;
}

std::uint64_t Document::revision() const {
    return state_->revision;
}

std::uint64_t Document::meaning_revision() const {
    return state_->meaning_revision;
}

const std::vector<Diagnostic>& Document::syntax_errors() const {
    return state_->syntax_errors;
}

void Document::type(std::size_t begin, std::size_t end, std::string_view replacement) {
    std::string next = state_->text;
    end = std::min(end, next.size());
    begin = std::min(begin, end);
    next.replace(begin, end - begin, replacement);
    state_->change("typing", std::move(next),
                   replacement.find_first_of("\r\n") == std::string_view::npos
                       ? History::Joins::if_touching
                       : History::Joins::never);
}

void Document::set_knob(std::string_view name, double value, KnobPlace place,
                        std::string_view word) {
    state_->change("turn knob", with_knob_set(state_->text, name, value, place, word),
                   History::Joins::always);
}

void Document::end_typing() {
    state_->history.end_run();
}

std::string_view Document::undo_name() const {
    return state_->history.undo_name();
}

std::string_view Document::redo_name() const {
    return state_->history.redo_name();
}

std::optional<std::size_t> Document::undo() {
    const std::optional<std::size_t> caret = state_->history.undo(state_->text);
    if (caret) {
        state_->take_in_text();
    }
    return caret;
}

std::optional<std::size_t> Document::redo() {
    const std::optional<std::size_t> caret = state_->history.redo(state_->text);
    if (caret) {
        state_->take_in_text();
    }
    return caret;
}

std::shared_ptr<const Diagram> Document::diagram(const Path& path) const {
    return state_->diagram(path);
}

std::vector<PaletteEntry> Document::palette(const Path& path) const {
    Path found = path;
    return palette_of(*scope_at(state_->parsed, found));
}

void Document::set_faults(const std::vector<Diagnostic>& faults) {
    if (!faults.empty() || !state_->faults.empty()) {
        state_->faults = faults;
        state_->diagrams.clear();
    }
}

Ids Document::add(const Path& path, const PaletteEntry& entry, Point position) {
    Ids ids;
    state_->edit("add", path, EditKind::structure,
                 [&](Draft& draft) { ids = add_entry(draft, entry, position); });
    return ids;
}

Ids Document::add_after(const Path& path, const PaletteEntry& entry, Point position,
                        const std::string& from) {
    Ids ids;
    state_->edit("add", path, EditKind::structure,
                 [&](Draft& draft) { ids = add_reader(draft, entry, position, from); });
    return ids;
}

Ids Document::add_before(const Path& path, const PaletteEntry& entry, Point position,
                         const PortRef& to) {
    Ids ids;
    state_->edit("add", path, EditKind::structure,
                 [&](Draft& draft) { ids = add_source(draft, entry, position, to); });
    return ids;
}

void Document::wire(const Path& path, const std::string& from, const PortRef& to) {
    state_->edit("wire", path, EditKind::structure,
                 [&](Draft& draft) { connect(draft, from, to); });
}

void Document::unwire(const Path& path, const PortRef& port) {
    state_->edit("unwire", path, EditKind::structure,
                 [&](Draft& draft) { disconnect(draft, port); });
}

void Document::rewire(const Path& path, const PortRef& old_port, const PortRef& new_port) {
    state_->edit("rewire", path, EditKind::structure,
                 [&](Draft& draft) { reconnect(draft, old_port, new_port); });
}

std::string Document::insert_delay(const Path& path, const PortRef& port) {
    std::string id;
    state_->edit("insert delay", path, EditKind::structure,
                 [&](Draft& draft) { id = put_delay(draft, port); });
    return id;
}

std::string Document::make_knob(const Path& path, const std::string& block, std::size_t literal) {
    std::string id;
    state_->edit("make knob", path, EditKind::structure,
                 [&](Draft& draft) { id = put_knob(draft, block, literal); });
    return id;
}

void Document::set_number(const Path& path, const std::string& block, std::size_t literal,
                          double value) {
    const auto steps = [&](Draft& draft) { put_number(draft, block, literal, value); };
    // Positions are written only if the number's new width would upset the layout.
    Draft trial = state_->draft(path, EditKind::words);
    steps(trial);
    const bool stays = looks_alike(*diagram(path), *Document(trial.text(), kind()).diagram(path));
    state_->edit("set number", path, stays ? EditKind::words : EditKind::structure, steps);
}

void Document::set_argument(const Path& path, const PortRef& port, std::string_view expression) {
    state_->edit("set argument", path, EditKind::structure,
                 [&](Draft& draft) { put_argument(draft, port, expression); });
}

void Document::set_formula(const Path& path, const std::string& block, std::string_view formula) {
    state_->edit("edit formula", path, EditKind::structure,
                 [&](Draft& draft) { put_formula(draft, block, formula); });
}

void Document::rename(const Path& path, const std::string& block, const std::string& name) {
    state_->edit("rename", path, EditKind::structure,
                 [&](Draft& draft) { rename_block(draft, block, name); });
}

void Document::remove(const Path& path, const Ids& blocks) {
    state_->edit("delete", path, EditKind::structure,
                 [&](Draft& draft) { remove_blocks(draft, blocks); });
}

void Document::move(const Path& path, const Ids& blocks, Point offset) {
    state_->edit("move", path, EditKind::places, [&](Draft& draft) {
        for (const std::string& id : blocks) {
            draft.place(id,
                        *draft.positions.find(draft.scope().names, draft.block(id).id) + offset);
        }
    });
}

void Document::tidy(const Path& path) {
    Draft draft = state_->draft(path, EditKind::places);
    for (const std::string& id : draft.positions.ids_in(draft.scope().names)) {
        draft.positions.erase(draft.scope().names, id);
    }
    state_->change("tidy", draft.finished());
}

std::string Document::copy(const Path& path, const Ids& blocks) const {
    Draft draft = state_->draft(path, EditKind::structure);
    return copy_blocks(draft, blocks);
}

Ids Document::paste(const Path& path, std::string_view equations, Point position) {
    Ids ids;
    state_->edit("paste", path, EditKind::structure,
                 [&](Draft& draft) { ids = paste_equations(draft, equations, position); });
    return ids;
}

Ids Document::duplicate(const Path& path, const Ids& blocks) {
    const std::string equations = copy(path, blocks);
    if (equations.empty()) {
        throw EditError("only a block that has an equation can be duplicated");
    }
    Diagram chosen;
    for (const std::string& id : blocks) {
        chosen.blocks.push_back(*diagram(path)->find(id));
    }
    const Box box = box_of(chosen);
    Ids ids;
    state_->edit("duplicate", path, EditKind::structure, [&](Draft& draft) {
        ids = paste_equations(draft, equations,
                              {box.least.x + title_height, box.most.y + title_height});
    });
    return ids;
}

std::optional<std::string> Document::text_with_knob(const Path& path, const std::string& block,
                                                    std::size_t literal,
                                                    std::string_view knob) const {
    try {
        Draft draft = state_->draft(path, EditKind::words);
        return put_passing_knob(draft, block, literal, knob) ? std::optional(draft.text())
                                                             : std::nullopt;
    } catch (const EditError&) {
        return std::nullopt;
    }
}

} // namespace rondo::patcher
