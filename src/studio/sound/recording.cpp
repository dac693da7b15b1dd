// A copy is a line that names the format, then the rate and the path, each ended by a zero byte,
// and then stereo frames of 32-bit floats.
#include "studio/sound/recording.hpp"

#include "reading/number.hpp"
#include "studio/documents/folder_listing.hpp"
#include "studio/documents/recovery.hpp"

#include <fmt/core.h>

#include <climits>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view heading = "rondo recording 1\n";

using StereoFrame = std::array<float, 2>;

fs::path unused_name(const fs::path& wanted) {
    fs::path path = wanted;
    for (int number = 1; fs::exists(fs::symlink_status(path)); ++number) {
        path.replace_filename(fmt::format("{}-recovered{}{}", wanted.stem().string(),
                                          number == 1 ? "" : fmt::format("-{}", number),
                                          wanted.extension().string()));
    }
    return path;
}

/// Gives the seconds written. With no frames it makes no file.
double encode(const File& copy, std::uint64_t offset, int rate, const fs::path& path) {
    SoundWriter writer(path, {.rate = rate, .channels = 2});
    std::vector<StereoFrame> batch(8192);
    const std::span bytes(reinterpret_cast<char*>(batch.data()),
                          batch.size() * sizeof(StereoFrame));
    std::uint64_t frames = 0;
    while (const std::size_t count =
               copy.read_at(offset + frames * sizeof(StereoFrame), bytes).size() /
               sizeof(StereoFrame)) {
        for (const StereoFrame& frame : std::span(batch).first(count)) {
            const double left = frame[0];
            const double right = frame[1];
            writer.write({&left, &right}, 1);
        }
        frames += count;
    }
    if (frames > 0) {
        writer.finish();
    }
    return static_cast<double>(frames) / rate;
}

void recover(const File& copy, NoticeBoard& notices) {
    std::string room(std::size_t{2} * PATH_MAX, '\0');
    const std::string_view start = copy.read_at(0, room);
    std::string_view rest = start;
    const std::vector<std::string> fields = take_heading(rest, heading, 2, copy.name());
    const int rate = read_number<int>(fields[0]).value_or(0);
    if (rate <= 0) {
        throw std::runtime_error(fmt::format("`{}` is no sample rate", fields[0]));
    }
    const auto write_as = [&](const fs::path& wanted) {
        const fs::path path = unused_name(wanted);
        if (const double seconds = encode(copy, start.size() - rest.size(), rate, path);
            seconds > 0) {
            notices.warn(fmt::format("Recovered {:.1f} s of a recording that was cut short, as {}",
                                     seconds, path.string()));
        }
    };
    try {
        write_as(fields[1]);
    } catch (const std::runtime_error&) { // its disk may be full or unplugged
        write_as(home_folder() / fs::path(fields[1]).filename());
    }
}

} // namespace

Recording::Recording(fs::path path, int rate, const fs::path& folder, NoticeBoard& notices)
    : path_(std::move(path)), rate_(rate), notices_(notices),
      writer_(path_, {.rate = rate, .channels = 2}) {
    try {
        while (!copy_) {
            copy_ = open_locked(new_copy_in(folder, ".recording"));
        }
        copy_->append(
            fmt::format("{1}{2}{0}{3}{0}", '\0', heading, rate, fs::absolute(path_).string()));
        is_copying_ = true;
    } catch (const std::runtime_error& error) {
        notices_.warn(fmt::format("The recording would not survive a crash: {}", error.what()));
    }
}

void Recording::write(std::array<const double*, 2> channels, std::size_t frames) {
    std::vector<StereoFrame> floats(frames);
    for (std::size_t n = 0; n < frames; ++n) {
        floats[n] = {static_cast<float>(channels[0][n]), static_cast<float>(channels[1][n])};
    }
    try {
        if (is_copying_) {
            copy_->append(
                {reinterpret_cast<const char*>(floats.data()), frames * sizeof(StereoFrame)});
        }
    } catch (const std::runtime_error& error) {
        notices_.warn(
            fmt::format("The rest of the recording would not survive a crash: {}", error.what()));
        is_copying_ = false;
    }
    writer_.write(channels, frames);
    frames_ += frames;
}

void Recording::finish() {
    writer_.finish();
    if (std::error_code ignored; copy_) {
        fs::remove(copy_->name(), ignored);
    }
    notices_.tell(fmt::format("Recorded {:.1f} s to {}", seconds(), path_.string()));
}

void recover_recordings(const fs::path& folder, NoticeBoard& notices) {
    for (const fs::path& path : copies_in(folder, ".recording")) {
        try {
            // An empty one may be that of an app which is just about to lock it.
            if (const std::optional<File> copy =
                    fs::is_empty(path) ? std::nullopt : open_locked(path)) {
                recover(*copy, notices);
                fs::remove(path);
            }
        } catch (const std::runtime_error& error) {
            notices.warn(fmt::format("A recording is left in {}, unrecovered: {}", path.string(),
                                     error.what()));
        }
    }
}

} // namespace rondo
