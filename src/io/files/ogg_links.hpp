// An Ogg file may be a chain of whole streams, of which libsndfile would read only the first.
#pragma once

#include "io/files/file.hpp"

#include <optional>

namespace rondo {

struct OggLink {
    std::uint64_t end = 0;                 // where the next starts, or the file's size
    std::optional<std::uint64_t> damage{}; // where pages are first broken
    bool is_whole = false;                 // its last page says that it is the last
};

OggLink scan_ogg_link(const File& file, std::uint64_t start);

} // namespace rondo
