// The knobs of an unfolded program as its users see them: named, described, set by its comments,
// and with its presets.
#pragma once

#include "signal/knobs/knob_comments.hpp"
#include "signal/knobs/knob_names.hpp"

namespace rondo {

class PatchKnobs {
public:
    /// All three must outlive it.
    PatchKnobs(const Program& program, const DeclaredKnobs& declared, const KnobRequest& request);

    /// If there are any, the program must be unfolded again with these apart.
    [[nodiscard]] std::set<std::string> to_keep_apart() const;

    /// Obeys the `-- knob:` lines, reads the presets, and chooses the one that was asked for.
    /// Throws ProgramError only for that one; other faults are warnings.
    void settle();

    std::vector<Knob> knobs;
    std::vector<Preset> presets;
    std::vector<Diagnostic> warnings;

private:
    struct WrittenPreset {
        std::size_t file = 0;
        std::string name; // with its file's prefix
        PresetComment comment;
    };
    /// A Diagnostic finds its line when it is made, which is too slow to do for each of thousands.
    struct Flaw {
        Span place;
        std::string message;
        std::string hint{};
    };
    using Reading = std::variant<std::vector<KnobValue>, Flaw>;

    [[nodiscard]] const WrittenPreset* asked_preset() const;
    [[nodiscard]] bool has_knob(std::string_view name) const;
    [[nodiscard]] Reading read(std::size_t file, const KnobComment& comment) const;
    [[nodiscard]] Reading read(const WrittenPreset& preset) const;
    void offer(const WrittenPreset& preset, const std::vector<KnobValue>& values);
    void set_initial(std::vector<KnobValue> values);
    void warn(std::string_view outcome, const Flaw& flaw);
    [[noreturn]] void refuse_unknown_preset() const;

    const DeclaredKnobs* declared_;
    const KnobRequest* request_;
    std::vector<KnobFile> files_;
    std::vector<std::vector<KnobComment>> comments_; // of each file
    std::vector<WrittenPreset> written_;
};

} // namespace rondo
