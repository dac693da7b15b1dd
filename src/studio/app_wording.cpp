#include "studio/app_wording.hpp"

#include <array>
#include <cctype>

namespace rondo {
namespace {

constexpr auto rewordings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"a sound file goes after --input",
     "the app opens patches and MIDI files; for a sound as `input`, see Sound > Devices"},
    {"a MIDI file goes after --midi", "choose File > Open MIDI file"},
    {"a patch goes straight after the command", "choose File > Open"},
    {"a scale goes after --tuning", "the app plays in equal temperament, and reads no scales"},
    {"a keyboard map goes after --keymap", "the app reads no keyboard maps"},
    {"; sound goes after --input, and MIDI after --midi", ""},
    {"notes are played with `--notes`", "notes are played on the keys"},
    {", or name it with `--at`", ""},
    {", or use fewer --voices", ""},
    {"--seconds sets the length", "Seconds, in File > Export audio, sets the length"},
});

bool names_a_flag(std::string_view text) {
    for (std::size_t at = 0; (at = text.find("--", at + 1)) < text.size() - 2;) {
        if ((text[at - 1] == ' ' || text[at - 1] == '`') &&
            std::islower(static_cast<unsigned char>(text[at + 2])) != 0) {
            return true;
        }
    }
    return false;
}

} // namespace

std::string in_app_words(std::string text) {
    constexpr std::string_view remark =
        " (on the command line, with `rondo play` or `rondo render`)";
    for (const auto& [flagged, plain] : rewordings) {
        if (const std::size_t at = text.find(flagged); at != std::string::npos) {
            text.replace(at, flagged.size(), plain);
        }
    }
    return text.size() > 2 && names_a_flag(text) && !text.ends_with(remark) ? text.append(remark)
                                                                            : text;
}

Diagnostic in_app_words(Diagnostic diagnostic) {
    diagnostic.message = in_app_words(std::move(diagnostic.message));
    diagnostic.hint = in_app_words(std::move(diagnostic.hint));
    return diagnostic;
}

} // namespace rondo
