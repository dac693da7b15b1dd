#include "io/files/ogg_serial.hpp"

#include <array>
#include <stdexcept>
#include <vector>

namespace rondo {
namespace {

// A page's layout, from RFC 3533.
constexpr std::size_t serial_offset = 14;
constexpr std::size_t checksum_offset = 22;
constexpr std::size_t segment_count_offset = 26;
constexpr std::size_t header_bytes = 27;
constexpr std::size_t longest_page = header_bytes + 255 + 255 * 255;

constexpr auto checksum_table = [] {
    constexpr std::uint32_t polynomial = 0x04C11DB7;
    std::array<std::uint32_t, 256> table{};
    for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
        std::uint32_t remainder = byte << 24U;
        for (int bit = 0; bit < 8; ++bit) {
            remainder = (remainder << 1U) ^ (remainder >> 31U != 0 ? polynomial : 0);
        }
        table[byte] = remainder;
    }
    return table;
}();

std::uint32_t checksum(std::uint32_t sum, std::span<const char> bytes) {
    for (const char byte : bytes) {
        sum = (sum << 8U) ^ checksum_table[(sum >> 24U) ^ static_cast<unsigned char>(byte)];
    }
    return sum;
}

void put(std::span<char> page, std::size_t offset, std::uint32_t value) {
    for (std::size_t byte = 0; byte < 4; ++byte) {
        page[offset + byte] = static_cast<char>(value >> (8 * byte));
    }
}

template <typename Visit> void for_each_page(const File& file, Visit visit) {
    std::vector<char> buffer(longest_page);
    for (std::uint64_t offset = 0, end = file.size(); offset < end;) {
        const std::string_view bytes = file.read_at(offset, buffer);
        if (bytes.size() < header_bytes || !bytes.starts_with("OggS")) {
            throw std::runtime_error("cannot write " + file.name() + ": a broken Ogg page");
        }
        const auto segments = static_cast<unsigned char>(bytes[segment_count_offset]);
        std::size_t length = header_bytes + segments;
        for (const char segment_length : bytes.substr(header_bytes, segments)) {
            length += static_cast<unsigned char>(segment_length);
        }
        visit(offset, std::span(buffer).first(length));
        offset += length;
    }
}

} // namespace

void make_ogg_serial_repeatable(const File& file) {
    std::uint32_t serial = 0;
    for_each_page(file, [&](std::uint64_t, std::span<char> page) {
        serial = checksum(serial, page.subspan(header_bytes));
    });
    for_each_page(file, [&](std::uint64_t offset, std::span<char> page) {
        put(page, serial_offset, serial);
        put(page, checksum_offset, 0);
        put(page, checksum_offset, checksum(0, page));
        file.write_at(offset, {page.data(), header_bytes});
    });
}

} // namespace rondo
