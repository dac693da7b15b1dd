#include "cli/stem_files.hpp"

#include "cli/messages.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {

StemFiles::StemFiles(Stems& stems, const std::filesystem::path& folder,
                     const std::filesystem::path& mix, WriteOptions options)
    : stems_(&stems) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) {
        throw std::runtime_error(fmt::format("cannot make the folder `{}` for the stems: {}",
                                             folder.string(), error.message()));
    }
    options.normalize = false; // each would get its own gain, and the balance would be lost
    for (const std::string& name : stems.names()) {
        const std::filesystem::path& path = paths_.emplace_back(
            folder / (name + (mix.has_extension() ? mix.extension().string() : ".wav")));
        if (weakly_canonical(path, error) == weakly_canonical(mix, error) && !error) {
            throw std::runtime_error(fmt::format(
                "{} would be both the mix and a stem; give the mix another name", mix.string()));
        }
        writers_.emplace_back(path, options);
    }
    for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
        const std::string name = entry.path().filename();
        const auto is_rival = [&](const std::filesystem::path& path) {
            const std::string own = path.filename();
            return own != name && path.extension() == entry.path().extension() &&
                   name.starts_with(own.substr(0, own.find('-') + 1));
        };
        if (std::ranges::any_of(paths_, is_rival)) {
            warn(fmt::format("{} looks like an older stem of the same channel; it is left as it is",
                             entry.path().string()));
        }
    }
}

void StemFiles::write(std::size_t frames) {
    for (std::size_t stem = 0; stem < writers_.size(); ++stem) {
        for (std::size_t done = 0; done < frames; done += block_.frames()) {
            const std::size_t count = std::min(frames - done, block_.frames());
            stems_->take(stem, block_.output(), count);
            writers_[stem].write(block_.input(), count);
        }
    }
}

void StemFiles::finish() {
    for (std::size_t stem = 0; stem < writers_.size(); ++stem) {
        if (writers_[stem].finish().clipped_samples > 0) {
            warn(fmt::format("{} is clipped; --format float would hold it", paths_[stem].string()));
        }
    }
}

} // namespace rondo
