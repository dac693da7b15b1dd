#include "signal/tables/sound_files.hpp"

#include "io/files/sound_reader.hpp"

#include <fmt/core.h>

#include <utility>

namespace rondo {
namespace {

SoundFiles::Channels decode_whole(const std::filesystem::path& path, int rate) {
    constexpr std::size_t batch = 1U << 16U;
    SoundReader reader(path);
    reader.resample_to(rate);
    std::vector<std::vector<double>> samples(static_cast<std::size_t>(reader.channels()));
    std::size_t frames = 0;
    for (std::size_t got = batch; got == batch; frames += got) {
        for (std::vector<double>& channel : samples) {
            channel.resize(frames + batch);
        }
        got = reader.read({&samples.front()[frames], &samples.back()[frames]}, batch);
        if (frames + got > Table::largest_size) {
            throw std::runtime_error(fmt::format(
                "cannot read {}: a sound may have at most {} samples, which is {} s at {} Hz",
                path.string(), Table::largest_size,
                Table::largest_size / static_cast<std::size_t>(rate), rate));
        }
    }
    if (!reader.damage().empty()) {
        throw std::runtime_error(fmt::format("cannot read {}", reader.damage()));
    }
    SoundFiles::Channels channels;
    for (std::vector<double>& channel : samples) {
        channel.resize(frames);
        channels.push_back(std::make_shared<const Table>(channel));
    }
    return channels;
}

} // namespace

const SoundFiles::Channels& SoundFiles::read(const std::filesystem::path& path, int rate) {
    Entry& entry = entries_[{path, rate}];
    entry.is_asked_for = true;
    std::error_code error;
    // A pipe or a device could be read only once, and might never end.
    if (!std::filesystem::is_regular_file(path, error)) {
        throw std::runtime_error(fmt::format("cannot read {}: {}", path.string(),
                                             error ? error.message() : "it is not a file"));
    }
    const auto written = std::filesystem::last_write_time(path);
    const std::uintmax_t bytes = std::filesystem::file_size(path);
    if (entry.channels.empty() || entry.written != written || entry.bytes != bytes) {
        entry = {written, bytes, decode_whole(path == "-" ? "./-" : path, rate), true};
    }
    return entry.channels;
}

std::vector<std::filesystem::path> SoundFiles::take_paths(bool keeps_others) {
    std::erase_if(entries_,
                  [&](const auto& entry) { return !keeps_others && !entry.second.is_asked_for; });
    std::vector<std::filesystem::path> paths;
    for (auto& [key, entry] : entries_) {
        if (std::exchange(entry.is_asked_for, false)) {
            paths.push_back(key.first);
        }
    }
    return paths;
}

} // namespace rondo
