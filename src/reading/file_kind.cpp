#include "reading/file_kind.hpp"

#include <fmt/core.h>
#include <strings.h>

#include <algorithm>
#include <array>

namespace rondo {
namespace {

using namespace std::string_view_literals;

struct KnownKind {
    std::string_view sign; // the first bytes, where `?` is any byte; or a name's ending
    std::string_view description;
    FileKind kind = FileKind::foreign;
    std::string_view hint{};
};

constexpr auto as_plain_text = "save its words as plain text"sv;
constexpr auto unpack = "unpack it first"sv;

// Each is long enough that no program starts so by chance.
constexpr auto signatures = std::to_array<KnownKind>({
    {"MThd\0"sv, "a MIDI file", FileKind::midi},
    {"RIFF????RMID", "a MIDI file", FileKind::midi},
    {"RIFF????WAVE", "a WAV sound", FileKind::sound},
    {"RF64????WAVE", "a WAV sound", FileKind::sound},
    {"FORM????AIF", "an AIFF sound", FileKind::sound},
    {"fLaC\0"sv, "a FLAC sound", FileKind::sound},
    {"OggS\0"sv, "an Ogg sound", FileKind::sound},
    {"ID3?\0"sv, "an MP3 sound", FileKind::sound},
    {"\xFF\xFB", "an MP3 sound", FileKind::sound},
    {"\0???ftyp"sv, "an MP4 or AAC file", FileKind::foreign, "convert it to WAV or FLAC"},
    {"RIFF????sfbk", "a SoundFont"},
    {"%PDF-", "a PDF document", FileKind::foreign, as_plain_text},
    {"{\\rtf", "a rich-text (RTF) document", FileKind::foreign, as_plain_text},
    {"\xD0\xCF\x11\xE0", "an office document", FileKind::foreign, as_plain_text},
    {"PK\x03\x04", "a ZIP archive or an office document", FileKind::foreign,
     "unpack it, or save its words as plain text"},
    {"\x1F\x8B", "a gzip archive", FileKind::foreign, unpack},
    {"\xFD"
     "7zXZ",
     "an xz archive", FileKind::foreign, unpack},
    {"<!DOCTYPE", "a web page", FileKind::foreign, "download the raw file, not the page about it"},
    {"<!doctype", "a web page", FileKind::foreign, "download the raw file, not the page about it"},
    {"<html", "a web page", FileKind::foreign, "download the raw file, not the page about it"},
    {"<?xml", "an XML document"},
    {"\x89PNG", "a PNG picture"},
    {"\xFF\xD8\xFF", "a JPEG picture"},
    {"\x7F"
     "ELF",
     "a compiled program"},
});

constexpr auto endings = std::to_array<KnownKind>({
    {".rondo", "named as a Rondo program", FileKind::program},
    {".scl", "named as a Scala scale", FileKind::scale},
    {".kbm", "named as a Scala keyboard map", FileKind::keyboard_map},
    {".band", "named as a band's map", FileKind::band_map},
});

struct Use {
    std::string_view description;
    std::string_view place;
};

Use use_of(FileKind kind) {
    switch (kind) {
    case FileKind::program:
        return {"a Rondo program", "a patch goes straight after the command"};
    case FileKind::sound:
        return {"a sound file that Rondo reads", "a sound file goes after --input"};
    case FileKind::midi:
        return {"a MIDI file", "a MIDI file goes after --midi"};
    case FileKind::scale:
        return {"a Scala scale", "a scale goes after --tuning"};
    case FileKind::keyboard_map:
        return {"a Scala keyboard map", "a keyboard map goes after --keymap"};
    case FileKind::band_map:
        return {"a band's map", "a band's map goes after --band"};
    default:
        return {"a file that Rondo wrote", {}};
    }
}

const KnownKind* recognise(std::string_view name, std::string_view start) {
    for (const KnownKind& known : signatures) {
        if (std::ranges::equal(known.sign, start.substr(0, known.sign.size()),
                               [](char sign, char byte) { return sign == '?' || sign == byte; })) {
            return &known;
        }
    }
    const auto* named = std::ranges::find_if(
        endings, [&](const KnownKind& known) { return has_ending(name, known.sign); });
    return named == endings.end() ? nullptr : named;
}

} // namespace

std::optional<std::string> wrong_kind(std::string_view name, std::string_view start,
                                      FileKind wanted) {
    const KnownKind* found = recognise(name, start);
    if (found == nullptr || found->kind == wanted) {
        return std::nullopt;
    }
    const std::string_view hint = found->hint.empty() ? use_of(found->kind).place : found->hint;
    return fmt::format("it is {}, not {}{}{}", found->description, use_of(wanted).description,
                       hint.empty() ? "" : "\nhint: ", hint);
}

std::optional<FileKind> kind_of(std::string_view name, std::string_view start) {
    const KnownKind* found = recognise(name, start);
    return found != nullptr ? std::optional(found->kind) : std::nullopt;
}

bool has_ending(std::string_view name, std::string_view ending) {
    return name.size() >= ending.size() &&
           ::strcasecmp(std::string(name.substr(name.size() - ending.size())).c_str(),
                        std::string(ending).c_str()) == 0;
}

} // namespace rondo
