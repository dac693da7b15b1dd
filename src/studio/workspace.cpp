#include "studio/workspace.hpp"

#include "io/output_file.hpp"
#include "language/lexer.hpp"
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

TextForm form_of(const fs::path& path) {
    try {
        return read_text(path, FileKind::program).form;
    } catch (const UnreadableFile&) {
        return {};
    }
}

fs::file_time_type time_of(const fs::path& path) {
    std::error_code ignored;
    return fs::last_write_time(path, ignored);
}

} // namespace

patch::ProgramKind kind_of(const Source& source) {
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
         !reads(
             {"sr", "freq", "vel", "gate", "input", "noise", "param", "terms", "maclaurinTerms"}));
    return is_series ? patch::ProgramKind::series : patch::ProgramKind::signal;
}

void Workspace::open_text(std::string text, std::string title, patch::ProgramKind kind) {
    recovery_.discard();
    saved_text_ = text;
    document = patch::Document(std::move(text), kind);
    title_ = std::move(title);
    path_.clear();
    form_ = {};
    protected_revision_ = document.revision();
    ++openings_;
}

void Workspace::open_file(const fs::path& path) {
    const fs::path whole = fs::absolute(path).lexically_normal();
    const auto [text, form] = read_text(whole, FileKind::program);
    open_text(text, whole.filename(), kind_of({whole, text}));
    path_ = whole;
    form_ = form;
    saved_at_ = time_of(whole);
    if (!form.encoding.starts_with("UTF")) {
        notices_.warn(fmt::format("{} is in a code page, and was read as {}. If its letters look "
                                  "wrong, convert it to UTF-8 before you edit it.",
                                  title_, form.encoding));
    }
}

bool Workspace::recover(const std::optional<std::string>& path) {
    const std::optional<UnsavedWork> work = recovery_.adopt(path, notices_);
    if (work) {
        document = patch::Document(work->text, work->is_series ? patch::ProgramKind::series
                                                               : patch::ProgramKind::signal);
        title_ = work->title;
        path_ = work->path;
        form_ = form_of(path_);
        saved_text_.reset();
        saved_at_ = time_of(path_);
        protected_revision_ = document.revision();
        ++openings_;
        notices_.tell(
            fmt::format("Recovered unsaved changes to {}. Save them to keep them.", title_));
    }
    return work.has_value();
}

void Workspace::save(const fs::path& path) {
    if (is_series() && kind_of(source()) != patch::ProgramKind::series) {
        set_series_form(series::Form::horner); // or it would open as a sound
    }
    const TextForm wider{.line_ending = form_.line_ending};
    const std::optional<std::string> bytes = encode_text(document.text(), form_);
    write_whole_file(path, bytes ? *bytes : encode_text(document.text(), wider).value());
    if (!bytes) {
        notices_.tell(
            fmt::format("Saved as UTF-8, since {} cannot hold this text.", form_.encoding));
        form_ = wider;
    }
    path_ = fs::absolute(path).lexically_normal();
    title_ = path_.filename();
    saved_text_ = document.text();
    saved_at_ = time_of(path_);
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

void Workspace::poll() {
    constexpr std::chrono::milliseconds period{400};
    if (Clock::now() - polled_at_ >= period) {
        polled_at_ = Clock::now();
        notice_outside_change();
        protect();
    }
}

void Workspace::protect() {
    if (std::exchange(protected_revision_, document.revision()) == document.revision()) {
        return;
    }
    try {
        is_modified() ? recovery_.keep({document.text(), title_, path_, is_series()})
                      : recovery_.discard();
    } catch (const std::exception& error) {
        if (!std::exchange(has_warned_of_copy_, true)) {
            notices_.warn(
                fmt::format("Unsaved changes would not survive a crash: {}", error.what()));
        }
    }
}

void Workspace::notice_outside_change() {
    if (path_.empty() || std::exchange(saved_at_, time_of(path_)) == time_of(path_)) {
        return;
    }
    try {
        const auto [text, form] = read_text(path_, FileKind::program);
        if (is_modified() && text != saved_text_) {
            notices_.warn(
                fmt::format("{} has changed on disk. Saving will replace that version.", title_));
        } else if (text != saved_text_) {
            document.end_typing();
            document.type(0, document.text().size(), text);
            document.end_typing();
        }
        saved_text_ = text;
        form_ = form;
    } catch (const std::exception& error) {
        notices_.warn(error.what());
        saved_text_.reset();
        protected_revision_ = ~document.revision();
    }
}

} // namespace rondo
