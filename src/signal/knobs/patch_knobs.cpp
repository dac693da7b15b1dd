#include "signal/knobs/patch_knobs.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr std::size_t most_presets = 1000; // of one file
constexpr std::size_t most_knob_warnings = 20;

} // namespace

PatchKnobs::PatchKnobs(const Program& program, const DeclaredKnobs& declared,
                       const KnobRequest& request)
    : declared_(&declared), request_(&request), files_(knob_files(program)) {
    knobs = named_knobs(declared, files_);
    for (std::size_t file = 0; file < files_.size(); ++file) {
        const Source& source = *files_[file].source;
        comments_.push_back(knob_comments(source));
        std::vector<PresetComment> found = preset_comments(source, most_presets + 1);
        if (found.size() > most_presets) {
            warn("this preset and the rest cannot be chosen",
                 {found.back().span, fmt::format("a file may have at most {}", most_presets)});
            found.pop_back();
        }
        for (PresetComment& comment : found) {
            written_.push_back({file, files_[file].prefix + comment.name, std::move(comment)});
        }
    }
}

/// An import's preset needs no prefix if no other has its name.
const PatchKnobs::WrittenPreset* PatchKnobs::asked_preset() const {
    if (!request_->preset || request_->preset->empty()) {
        return nullptr;
    }
    const std::string& name = *request_->preset;
    if (const auto exact = std::ranges::find(written_, name, &WrittenPreset::name);
        exact != written_.end()) {
        return &*exact;
    }
    const auto has_name = [&](const WrittenPreset& one) { return one.comment.name == name; };
    return std::ranges::count_if(written_, has_name) == 1
               ? &*std::ranges::find_if(written_, has_name)
               : nullptr;
}

std::set<std::string> PatchKnobs::to_keep_apart() const {
    std::set<std::string> dotted;
    const auto note = [&](std::size_t file, const std::string& name, bool is_for_import) {
        if (is_for_import || name.find('.') != std::string::npos) {
            dotted.insert(qualified_name(files_, file, name));
        }
    };
    for (const KnobSetting& setting : request_->settings) {
        note(0, setting.name, false);
    }
    for (std::size_t file = 0; file < files_.size(); ++file) {
        for (const KnobComment& comment : comments_[file]) {
            note(file, comment.name, false);
        }
    }
    const WrittenPreset* asked = asked_preset();
    for (const WrittenPreset& preset : written_) {
        for (const KnobComment& setting : preset.comment.settings) {
            if (preset.file == 0 || &preset == asked) {
                note(preset.file, setting.name, preset.file > 0);
            }
        }
    }
    return knobs_to_keep_apart(*declared_, files_, knobs, dotted);
}

bool PatchKnobs::has_knob(std::string_view name) const {
    return std::ranges::any_of(knobs, [&](const Knob& knob) { return knob.answers_to(name); });
}

/// An import may speak of knobs that go unused here: that sets nothing, and is no flaw.
PatchKnobs::Reading PatchKnobs::read(std::size_t file, const KnobComment& comment) const {
    if (!comment.value) {
        return Flaw{comment.span, "it has no `=`", "a knob is set by `name = value`"};
    }
    const std::string qualified = qualified_name(files_, file, comment.name);
    if (file > 0 && !has_knob(qualified)) {
        return std::vector<KnobValue>{};
    }
    try {
        const bool is_as_written = file == 0 && (has_knob(comment.name) || !has_knob(qualified));
        return read_setting(knobs, {is_as_written ? comment.name : qualified, 0, comment.value});
    } catch (const ProgramError& error) {
        const Diagnostic& fault = error.diagnostics().front();
        return Flaw{comment.span, fault.message, fault.hint};
    }
}

PatchKnobs::Reading PatchKnobs::read(const WrittenPreset& preset) const {
    if (preset.comment.name.empty()) {
        return Flaw{preset.comment.span, "it has no name with a `:` after it",
                    "write `-- preset: Warm: decay=8, brightness=0.3`"};
    }
    for (const WrittenPreset& other : written_) {
        if (&other != &preset && other.file == preset.file && other.name == preset.name) {
            return Flaw{std::max(&other, &preset)->comment.span,
                        fmt::format("two presets are called `{}`", preset.comment.name),
                        "rename one of them"};
        }
    }
    std::vector<KnobValue> values;
    for (const KnobComment& setting : preset.comment.settings) {
        Reading reading = read(preset.file, setting);
        if (std::holds_alternative<Flaw>(reading)) {
            return reading;
        }
        for (const KnobValue& value : std::get<std::vector<KnobValue>>(reading)) {
            values.push_back(value);
        }
    }
    std::set<std::string_view> names;
    for (const KnobComment& setting : preset.comment.settings) {
        if (!names.insert(setting.name).second) {
            return Flaw{setting.span, fmt::format("it sets `{}` twice", setting.name)};
        }
    }
    put_aliases_first(values);
    return values;
}

void PatchKnobs::offer(const WrittenPreset& preset, const std::vector<KnobValue>& values) {
    const std::string& prefix = files_[preset.file].prefix;
    const auto is_its_own = [&](const std::string& name) { return name.starts_with(prefix); };
    const auto is_its_knob = [&](const Knob& knob) {
        return is_its_own(knob.name) || std::ranges::any_of(knob.aliases, is_its_own);
    };
    if (preset.file > 0 &&
        (preset.comment.settings.empty() ? std::ranges::none_of(knobs, is_its_knob)
                                         : values.empty())) {
        return;
    }
    Preset& offered = presets.emplace_back(Preset{preset.name, prefix, {}});
    for (const KnobValue& value : values) {
        // Of a knob that it shares, an import's preset sets only the import's own part.
        const Knob& knob = knobs[value.knob];
        const auto part = std::ranges::find_if(knob.shared_by, is_its_own);
        offered.settings.push_back(
            {preset.file > 0 && part != knob.shared_by.end() ? *part : knob.name, value.value});
    }
}

void PatchKnobs::set_initial(std::vector<KnobValue> values) {
    put_aliases_first(values);
    for (const KnobValue& value : values) {
        knobs[value.knob].initial = value.value;
    }
}

void PatchKnobs::warn(std::string_view outcome, const Flaw& flaw) {
    if (warnings.size() < most_knob_warnings) {
        warnings.push_back({flaw.place, fmt::format("{}: {}", outcome, flaw.message), flaw.hint});
    }
}

void PatchKnobs::refuse_unknown_preset() const {
    std::vector<std::string> names(presets.size());
    std::ranges::transform(presets, names.begin(), &Preset::name);
    throw ProgramError(
        Diagnostic{{},
                   fmt::format("the patch has no preset `{}`", request_->preset.value_or("")),
                   names.empty() ? "it has none; a line `-- preset: Warm: decay=8` makes one"
                                 : fmt::format("its presets are {}", fmt::join(names, ", "))});
}

void PatchKnobs::settle() {
    for (std::size_t file = files_.size(); file-- > 0;) { // an importer has the last word
        std::vector<KnobValue> values;
        for (const KnobComment& comment : comments_[file]) {
            // A file may also set a knob that it does not import, as a file of settings does.
            const bool is_foreign =
                files_[file].copy == 0 && !has_knob(qualified_name(files_, file, comment.name));
            const Reading reading = read(is_foreign ? 0 : file, comment);
            if (const auto* some = std::get_if<std::vector<KnobValue>>(&reading)) {
                values.insert(values.end(), some->begin(), some->end());
            } else if (file == 0) {
                warn("this line sets nothing", std::get<Flaw>(reading));
            }
        }
        set_initial(std::move(values));
    }
    const WrittenPreset* asked = asked_preset();
    for (const WrittenPreset& preset : written_) {
        const Reading reading = read(preset);
        const Flaw* flaw = std::get_if<Flaw>(&reading);
        if (flaw == nullptr) {
            offer(preset, std::get<std::vector<KnobValue>>(reading));
        } else if (&preset == asked) {
            fail(flaw->place,
                 fmt::format("the preset `{}` cannot be chosen: {}", preset.name, flaw->message),
                 flaw->hint);
        } else if (preset.file == 0 && flaw->place.begin < preset.comment.span.end) {
            warn("this preset cannot be chosen", *flaw);
        }
    }
    if (request_->preset) {
        if (asked == nullptr || std::ranges::count(presets, asked->name, &Preset::name) == 0) {
            refuse_unknown_preset();
        }
        set_initial(std::get<std::vector<KnobValue>>(read(*asked)));
    }
}

} // namespace rondo
