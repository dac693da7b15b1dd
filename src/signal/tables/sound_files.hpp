// The sound files that a patch names. Whoever compiles it again and again keeps one of these, so
// that an unchanged file is decoded once, and to learn which files to watch.
#pragma once

#include "language/table.hpp"

#include <filesystem>
#include <map>
#include <memory>

namespace rondo {

class SoundFiles {
public:
    using Channels = std::vector<std::shared_ptr<const Table>>;

    /// One or two channels. Throws std::runtime_error, with the cause.
    const Channels& read(const std::filesystem::path& path, int rate);

    /// The files that were asked for since the last call, whether or not they could be read.
    /// The others are forgotten, unless `keeps_others`.
    std::vector<std::filesystem::path> take_paths(bool keeps_others);

private:
    struct Entry {
        std::filesystem::file_time_type written{};
        std::uintmax_t bytes = 0;
        Channels channels{};
        bool is_asked_for = false;
    };

    std::map<std::pair<std::filesystem::path, int>, Entry> entries_;
};

} // namespace rondo
