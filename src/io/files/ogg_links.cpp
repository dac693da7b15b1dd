#include "io/files/ogg_links.hpp"

#include <ogg/ogg.h>

#include <cstdlib>
#include <memory>

namespace rondo {

OggLink scan_ogg_link(const File& file, std::uint64_t start) {
    constexpr long scan_bytes = 1 << 16;
    ogg_sync_state sync{};
    ogg_sync_init(&sync);
    const std::unique_ptr<ogg_sync_state, decltype(&ogg_sync_clear)> owner(&sync, ogg_sync_clear);
    OggLink link{file.size()};
    std::uint64_t read_until = start;
    std::uint64_t pages_until = start;
    bool is_past_first_pages = false;
    for (std::uint64_t offset = start;;) {
        ogg_page page{};
        const long length = ogg_sync_pageseek(&sync, &page); // negative for bytes that are skipped
        if (length == 0) {
            char* const room = ogg_sync_buffer(&sync, scan_bytes);
            if (room == nullptr) {
                throw std::bad_alloc();
            }
            const std::size_t count = file.read_at(read_until, {room, scan_bytes}).size();
            if (count == 0) {
                return link;
            }
            ogg_sync_wrote(&sync, static_cast<long>(count));
            read_until += count;
        } else if (length > 0) {
            const bool is_first = ogg_page_bos(&page) != 0;
            if (is_first && is_past_first_pages) {
                link.end = offset;
                return link;
            }
            if (offset != pages_until && !link.damage) {
                link.damage = pages_until;
            }
            is_past_first_pages = !is_first;
            link.is_whole = ogg_page_eos(&page) != 0;
            pages_until = offset + static_cast<std::uint64_t>(length);
        }
        offset += static_cast<std::uint64_t>(std::abs(length));
    }
}

} // namespace rondo
