// The document that is open, its file, and the copy that outlives a kill.
#pragma once

#include "language/source.hpp"
#include "patcher/document/document.hpp"
#include "playback/notices.hpp"
#include "reading/encoding.hpp"
#include "series/options.hpp"
#include "studio/documents/recovery.hpp"
#include "synth/voicing/voicing.hpp"

#include <chrono>

namespace rondo {

constexpr const char* untitled = "untitled.rondo";

/// Series if the text declares a form, or if only a series program could mean anything by it.
patcher::ProgramKind kind_of(const Source& source);

class Workspace {
public:
    Workspace(std::filesystem::path recovery_folder, NoticeBoard& notices)
        : recovery_(std::move(recovery_folder)), notices_(notices) {}

    /// These drop what is open, so ask first if it `is_modified`.
    void open_text(const std::string& text, std::string title, patcher::ProgramKind kind);
    /// Throws, and changes nothing, if the file cannot be read.
    void open_file(const std::filesystem::path& path);
    /// Opens work that was left by a kill: any, or only that of one file.
    bool recover(const std::optional<std::string>& path);
    [[nodiscard]] bool has_work_to_recover() const { return recovery_.has_work_left(); }
    /// Gives up any changes, as the app ends.
    void close();

    /// Opens a text that was made from the document, as a step called `step` that undo takes back.
    /// If it `holds_changes`, it counts as modified.
    void derive(std::string step, const std::string& text, std::string title,
                patcher::ProgramKind kind, bool holds_changes);

    /// As the document's own, but these also go between it and one that was derived from it.
    [[nodiscard]] std::string_view undo_name() const;
    [[nodiscard]] std::string_view redo_name() const;
    std::optional<std::size_t> undo();
    std::optional<std::size_t> redo();

    /// Throws, and leaves any earlier file whole, if it cannot be written.
    void save(const std::filesystem::path& path);
    /// Looks at the file now. True if a save would replace what another program has written there.
    bool check_conflict();
    [[nodiscard]] bool has_conflict() const { return file_.has_conflict && is_modified(); }
    /// Takes the file's text, as a step that can be undone. Throws if it cannot be read.
    void reload();

    /// Call this often. It keeps the copy up to date, and notices a file changed by others.
    void poll();
    /// Brings the copy up to date now.
    void protect();

    [[nodiscard]] series::Form series_form() const;
    /// It is kept in a comment of the text, which `rondo series` reads too.
    void set_series_form(series::Form form);
    /// Writes the comments for as much as is chosen.
    void set_voicing(const VoicingChoice& choice);

    /// What diagnostics call the document.
    [[nodiscard]] std::string name() const { return path().empty() ? title() : path().string(); }
    [[nodiscard]] Source source() const { return {name(), document.text()}; }
    [[nodiscard]] const std::string& title() const { return file_.title; }
    /// Empty if it was never saved.
    [[nodiscard]] const std::filesystem::path& path() const { return file_.path; }
    [[nodiscard]] bool is_modified() const { return file_.text != document.text(); }
    [[nodiscard]] bool is_series() const { return document.kind() == patcher::ProgramKind::series; }
    /// Grows whenever another document is opened.
    [[nodiscard]] std::uint64_t openings() const { return openings_; }

    patcher::Document document;

private:
    using Clock = std::chrono::steady_clock;

    /// What is known of the document's file.
    struct Saved {
        std::string title{};
        std::optional<std::string> text = ""; // nothing if there is none to go back to
        std::filesystem::path path{};
        TextForm form{}; // it is saved as it was found
        std::filesystem::file_time_type time{};
        bool has_conflict = false;
    };
    /// A document that undo or redo leads to.
    struct Shelved {
        std::string step;
        patcher::Document document;
        Saved file;
        std::string text_left{}; // of the other one; redo leads here only from that text
    };

    void open(patcher::Document opened, Saved file);
    void swap_with(std::vector<Shelved>& from, std::vector<Shelved>& to);
    [[nodiscard]] bool redo_leaves() const;
    void look_at_file();
    void take_text(const std::string& text);

    Recovery recovery_;
    NoticeBoard& notices_;
    Saved file_;
    std::vector<Shelved> earlier_;
    std::vector<Shelved> later_;
    std::uint64_t openings_ = 0;
    std::optional<std::uint64_t> protected_revision_ = document.revision(); // none if out of date
    bool has_warned_of_copy_ = false;
    Clock::time_point polled_at_;
};

} // namespace rondo
