#include "studio/documents/workspace.hpp"

#include "io/files/output_file.hpp"
#include "language/syntax/lexer.hpp"
#include "patcher/document/text.hpp"
#include "reading/input_file.hpp"
#include "reading/plain_text.hpp"
#include "series/program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view form_line = "-- form:";

fs::file_time_type time_of(const fs::path& path) {
    std::error_code ignored;
    return fs::last_write_time(path, ignored);
}

} // namespace

patcher::ProgramKind kind_of(const Source& source) {
    std::set<std::string_view> used;
    std::set<std::string_view> bound;
    std::vector<std::string_view> on_this_line;
    for (const Token& token : tokenize(source)) {
        if (token.starts_line || token.is(";") || token.is("where") || token.is("\\")) {
            on_this_line.clear();
        }
        if (token.kind == TokenKind::name) {
            used.insert(token.spelling);
            on_this_line.push_back(token.spelling);
        } else if (token.is("=") || token.is("->")) {
            bound.insert(on_this_line.begin(), on_this_line.end());
        }
    }
    const auto reads = [&](std::initializer_list<std::string_view> names) {
        return std::ranges::any_of(
            names, [&](auto name) { return used.contains(name) && !bound.contains(name); });
    };
    const bool is_series =
        find_line(source.text, form_line) ||
        (reads({"x", "integral", "int", "deriv", "sdiff", "sint", "compose", "revert"}) &&
         !reads({"sr", "freq", "vel", "gate", "input", "noise", "param", "toggle", "choice",
                 "terms", "maclaurinTerms"}));
    return is_series ? patcher::ProgramKind::series : patcher::ProgramKind::signal;
}

void Workspace::open(patcher::Document opened, Saved file) {
    document = std::move(opened);
    file_ = std::move(file);
    earlier_.clear();
    later_.clear();
    protected_revision_ = document.revision();
    ++openings_;
}

void Workspace::open_text(const std::string& text, std::string title, patcher::ProgramKind kind) {
    recovery_.discard();
    open(patcher::Document(text, kind), {std::move(title), text});
}

void Workspace::open_file(const fs::path& path) {
    const fs::path whole = fs::absolute(path).lexically_normal();
    const fs::file_time_type time = time_of(whole);
    const auto [text, form] = read_text(whole, FileKind::program);
    open_text(text, whole.filename(), kind_of({whole, text}));
    file_ = {whole.filename(), text, whole, form, time};
    if (!form.encoding.starts_with("UTF")) {
        notices_.warn(fmt::format("{} is in a code page, and was read as {}. If its letters look "
                                  "wrong, convert it to UTF-8 before you edit it.",
                                  title(), form.encoding));
    }
}

bool Workspace::recover(const std::optional<std::string>& path) {
    const std::optional<UnsavedWork> work = recovery_.adopt(path, notices_);
    if (!work) {
        return false;
    }
    Saved file{work->title, std::nullopt,        work->path,
               {},          time_of(work->path), work->is_behind_file};
    try {
        const auto [text, form] = read_text(work->path, FileKind::program);
        file.text = text;
        file.form = form;
    } catch (const UnreadableFile&) { // NOLINT(bugprone-empty-catch): the copy is all there is
    }
    open(patcher::Document(work->text, work->is_series ? patcher::ProgramKind::series
                                                       : patcher::ProgramKind::signal),
         std::move(file));
    notices_.tell(fmt::format("Recovered unsaved changes to {}. Save them to keep them.", title()));
    return true;
}

void Workspace::close() {
    recovery_.discard();
    protected_revision_ = document.revision();
}

void Workspace::derive(std::string step, const std::string& text, std::string title,
                       patcher::ProgramKind kind, bool holds_changes) {
    later_.clear();
    later_.push_back({std::move(step),
                      patcher::Document(text, kind),
                      {std::move(title), holds_changes ? std::nullopt : std::optional(text)}});
    swap_with(later_, earlier_);
}

void Workspace::swap_with(std::vector<Shelved>& from, std::vector<Shelved>& to) {
    Shelved& other = to.emplace_back(std::move(from.back()));
    from.pop_back();
    std::swap(document, other.document);
    std::swap(file_, other.file);
    other.text_left = document.text();
    document.end_typing();
    ++openings_;
    protected_revision_.reset();
    protect();
}

bool Workspace::redo_leaves() const {
    return !later_.empty() && later_.back().text_left == document.text();
}

std::string_view Workspace::undo_name() const {
    return document.undo_name().empty() && !earlier_.empty() ? earlier_.back().step
                                                             : document.undo_name();
}

std::string_view Workspace::redo_name() const {
    return redo_leaves() ? later_.back().step : document.redo_name();
}

std::optional<std::size_t> Workspace::undo() {
    if (!document.undo_name().empty() || earlier_.empty()) {
        return document.undo();
    }
    swap_with(earlier_, later_);
    return std::nullopt;
}

std::optional<std::size_t> Workspace::redo() {
    if (!redo_leaves()) {
        return document.redo();
    }
    swap_with(later_, earlier_);
    return std::nullopt;
}

void Workspace::save(const fs::path& path) {
    if (is_series() && kind_of(source()) != patcher::ProgramKind::series) {
        set_series_form(series::Form::horner); // or it would open as a sound
    }
    TextForm form = file_.form;
    std::optional<std::string> bytes = encode_text(document.text(), form);
    if (!bytes) {
        form = {.line_ending = form.line_ending};
        bytes = encode_text(document.text(), form);
    }
    write_whole_file(path, bytes.value());
    if (form.encoding != file_.form.encoding) {
        notices_.tell(
            fmt::format("Saved as UTF-8, since {} cannot hold this text.", file_.form.encoding));
    }
    const fs::path whole = fs::absolute(path).lexically_normal();
    file_ = {whole.filename(), document.text(), whole, form, time_of(whole)};
    document.end_typing();
    recovery_.discard();
}

series::Form Workspace::series_form() const {
    return series::declared_form(document.text());
}

void Workspace::set_series_form(series::Form form) {
    const std::string& text = document.text();
    const std::string line =
        form == series::Form::horner ? "-- form: horner" : "-- form: maclaurin";
    const std::optional<std::string_view> declared = find_line(text, form_line);
    document.end_typing();
    if (!declared) {
        document.type(text.size(), text.size(),
                      (text.empty() || text.ends_with('\n') ? "" : "\n") + line + '\n');
    } else if (form != series_form()) {
        const auto begin = static_cast<std::size_t>(declared->data() - text.data());
        document.type(begin, begin + declared->size(), line);
    }
    document.end_typing();
}

void Workspace::set_voicing(const VoicingChoice& choice) {
    const auto write = [this](std::string_view marker, Span VoicingComments::* place,
                              const std::string& value) {
        const Source program = source();
        const std::string& text = program.text;
        document.end_typing();
        if (const Span old = read_voicing_comments(program).*place; old.source != nullptr) {
            document.type(old.begin, old.end, value);
        } else { // above the blocks' positions, which come last
            const std::size_t last =
                text.substr(0, text.find("\n--@")).find_last_not_of("\r\n") + 1;
            document.type(
                last, last,
                fmt::format("{}{} {}", last > 0 ? patcher::line_ending(text) : "", marker, value));
        }
        document.end_typing();
    };
    if (choice.voicing) {
        write(voicing_marker, &VoicingComments::voicing_value,
              std::string(voicing_names.at(static_cast<std::size_t>(*choice.voicing))));
    }
    if (choice.glide) {
        write(glide_marker, &VoicingComments::glide_value, patcher::number_text(*choice.glide));
    }
}

void Workspace::poll() {
    constexpr std::chrono::milliseconds period{400};
    if (Clock::now() - polled_at_ >= period) {
        polled_at_ = Clock::now();
        if (!path().empty() && time_of(path()) != file_.time) {
            look_at_file();
        }
        protect();
    }
}

void Workspace::protect() {
    if (std::exchange(protected_revision_, document.revision()) == document.revision()) {
        return;
    }
    try {
        is_modified()
            ? recovery_.keep({document.text(), title(), path(), is_series(), has_conflict()})
            : recovery_.discard();
    } catch (const std::exception& error) {
        if (!std::exchange(has_warned_of_copy_, true)) {
            notices_.warn(
                fmt::format("Unsaved changes would not survive a crash: {}", error.what()));
        }
    }
}

bool Workspace::check_conflict() {
    if (!path().empty()) {
        look_at_file();
    }
    return has_conflict();
}

void Workspace::reload() {
    file_.time = time_of(path());
    const auto [text, form] = read_text(path(), FileKind::program);
    take_text(text);
    file_.text = text;
    file_.form = form;
    file_.has_conflict = false;
    protected_revision_.reset();
}

void Workspace::take_text(const std::string& text) {
    document.end_typing();
    document.type(0, document.text().size(), text);
    document.end_typing();
}

/// It goes by the text, since a copy or a restored backup may keep the file's time.
void Workspace::look_at_file() {
    const fs::file_time_type time = time_of(path());
    const bool is_news = std::exchange(file_.time, time) != time;
    protected_revision_.reset();
    try {
        const auto [text, form] = read_text(path(), FileKind::program);
        if (text != file_.text && is_modified() && text != document.text()) {
            file_.has_conflict = true;
            notices_.warn(fmt::format("Another program has changed {}.", title()));
        } else if (text != file_.text) {
            take_text(text);
            file_.has_conflict = false;
        }
        file_.text = text;
        file_.form = form;
    } catch (const std::exception& error) {
        if (is_news) {
            notices_.warn(error.what());
        }
        std::error_code ignored;
        file_.has_conflict = fs::is_regular_file(path(), ignored);
        file_.text.reset();
    }
}

} // namespace rondo
