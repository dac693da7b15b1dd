// Writes the band's stems to a folder, in the format of the mix.
#pragma once

#include "band/stems.hpp"
#include "io/files/sound_writer.hpp"
#include "playback/sound_source.hpp"

namespace rondo {

class StemFiles {
public:
    /// Makes the folder if there is none. `mix` is the path of the mix, whose ending they take.
    StemFiles(Stems& stems, const std::filesystem::path& folder, const std::filesystem::path& mix,
              WriteOptions options);

    /// As many frames as the mix has just been given.
    void write(std::size_t frames);
    /// Until then no file appears.
    void finish();

private:
    Stems* stems_;
    std::vector<std::filesystem::path> paths_;
    std::deque<SoundWriter> writers_;
    SoundBlock block_{band_block};
};

} // namespace rondo
