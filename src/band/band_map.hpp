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
    KnobRequest knobs{};
    double gain = 1;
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
    /// `patch` is a file's name, a program's number, or what follows the number on a line.
    void assign(std::size_t channel, const Source& patch);
    void remove_room() { room_.reset(); }

    [[nodiscard]] const std::vector<BandInstrument>& instruments() const { return instruments_; }
    /// These give places in `instruments`.
    [[nodiscard]] std::size_t instrument_for(std::size_t channel, std::size_t program) const;
    [[nodiscard]] std::optional<std::size_t> room() const { return room_; }
    /// The channels that keep one instrument, whatever their programs.
    [[nodiscard]] const std::map<std::size_t, std::size_t>& assigned() const { return assigned_; }

private:
    void read_line(std::span<const Span> words, const std::filesystem::path& folder);
    std::size_t add(std::span<const Span> words, const std::filesystem::path& folder);

    std::vector<BandInstrument> instruments_;
    std::array<std::size_t, program_count> of_program_{};
    std::map<std::size_t, std::size_t> assigned_;
    std::optional<std::size_t> room_;
    bool is_shipped_read_ = false;
};

} // namespace rondo
