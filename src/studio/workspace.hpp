// The document that is open, its file, and the copy that outlives a kill.
#pragma once

#include "language/source.hpp"
#include "patch/document.hpp"
#include "playback/notices.hpp"
#include "reading/encoding.hpp"
#include "series/options.hpp"
#include "studio/recovery.hpp"

#include <chrono>

namespace rondo {

constexpr const char* untitled = "untitled.rondo";

/// Series if the text declares a form, or if only a series program could mean anything by it.
patch::ProgramKind kind_of(const Source& source);

class Workspace {
public:
    Workspace(std::filesystem::path recovery_folder, NoticeBoard& notices)
        : recovery_(std::move(recovery_folder)), notices_(notices) {}

    /// These drop what is open, so ask first if it `is_modified`.
    void open_text(std::string text, std::string title, patch::ProgramKind kind);
    /// Throws, and changes nothing, if the file cannot be read.
    void open_file(const std::filesystem::path& path);
    /// Opens work that was left by a kill: any, or only that of one file.
    bool recover(const std::optional<std::string>& path);
    void close() { recovery_.discard(); }

    /// Throws, and leaves any earlier file whole, if it cannot be written.
    void save(const std::filesystem::path& path);

    /// Call this often. It keeps the copy up to date, and notices a file changed by others.
    void poll();
    /// Brings the copy up to date now.
    void protect();

    [[nodiscard]] series::Form series_form() const;
    /// It is kept in a comment of the text, which `rondo series` reads too.
    void set_series_form(series::Form form);

    /// What diagnostics call the document.
    [[nodiscard]] std::string name() const { return path_.empty() ? title_ : path_.string(); }
    [[nodiscard]] Source source() const { return {name(), document.text()}; }
    [[nodiscard]] const std::string& title() const { return title_; }
    /// Empty if it was never saved.
    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    [[nodiscard]] bool is_modified() const { return saved_text_ != document.text(); }
    [[nodiscard]] bool is_series() const { return document.kind() == patch::ProgramKind::series; }
    /// Grows whenever another document is opened.
    [[nodiscard]] std::uint64_t openings() const { return openings_; }

    patch::Document document;

private:
    using Clock = std::chrono::steady_clock;

    void notice_outside_change();

    Recovery recovery_;
    NoticeBoard& notices_;
    std::string title_;
    std::filesystem::path path_;
    TextForm form_; // of the file, which is saved as it was found
    std::optional<std::string> saved_text_ = "";
    std::filesystem::file_time_type saved_at_;
    std::uint64_t openings_ = 0;
    std::uint64_t protected_revision_ = 0;
    bool has_warned_of_copy_ = false;
    Clock::time_point polled_at_;
};

} // namespace rondo
