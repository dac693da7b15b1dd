// Which patch plays each General MIDI program, read from text such as
// instruments/general-midi.band.
#pragma once

#include "synth/score.hpp"

#include <filesystem>
#include <map>
#include <span>

namespace rondo {

/// One line of a map.
struct BandInstrument {
    std::string name; // of the patch, without folder or ending
    Source source;
    std::string title{}; // General MIDI's name, in the shipped map
    KnobRequest knobs{};
    double trim = 1;           // brings the patch to the band's level
    double gain = 1;           // on top of that
    double velocity_curve = 1; // the power to which each note's velocity is raised
    Place place{};
    bool is_from_user = false; // the line is not one of the shipped map's
    bool plays_drums = false;
};

class BandMap {
public:
    /// The shipped map.
    BandMap();

    /// Its lines replace those that it names. Files are looked for in `folder`. These two throw
    /// ProgramError.
    void read(const Source& map, const std::filesystem::path& folder);
    /// `patch` is a file's or a program's name, or what follows the number on a channel's line.
    void assign(std::size_t channel, const Source& patch);
    void remove_room() { room_.reset(); }

    [[nodiscard]] const std::vector<BandInstrument>& instruments() const { return instruments_; }
    /// These give places in `instruments`.
    [[nodiscard]] std::size_t instrument_for(std::size_t channel, std::size_t program) const;
    [[nodiscard]] std::optional<std::size_t> room() const { return room_; }
    [[nodiscard]] double gain_of(std::size_t channel, std::size_t instrument) const;
    /// General MIDI's name for it.
    [[nodiscard]] const std::string& title_of(std::size_t program) const {
        return instruments_[shipped_.at(program)].title;
    }
    /// The channels that keep one instrument, whatever their programs.
    [[nodiscard]] const std::map<std::size_t, std::size_t>& assigned() const { return assigned_; }

private:
    void read_line(std::span<const Span> words, const std::filesystem::path& folder);
    void set_programs(const std::vector<std::size_t>& programs, std::size_t first,
                      std::span<const Span> words, const std::filesystem::path& folder);
    void set_channels(const std::vector<std::size_t>& channels, std::span<const Span> words,
                      const std::filesystem::path& folder);
    [[nodiscard]] std::optional<std::size_t> program_named(std::string_view name) const;
    [[nodiscard]] BandInstrument find(const Span& word, const std::filesystem::path& folder) const;
    std::size_t add_named(std::span<const Span> words, const std::filesystem::path& folder);
    std::size_t add(BandInstrument instrument, const Span& place, std::span<const Span> words);

    std::vector<BandInstrument> instruments_;
    std::array<std::size_t, program_count> of_program_{};
    std::array<std::size_t, program_count> shipped_{};
    std::map<std::size_t, std::size_t> assigned_;
    std::map<std::size_t, double> channel_gains_;
    std::optional<std::size_t> room_;
    std::size_t shipped_lines_ = 0; // 0 while they are being read
};

} // namespace rondo
