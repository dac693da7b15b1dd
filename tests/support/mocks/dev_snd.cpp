// Preloaded, this stands in for the kernel's /dev/snd, so that the real ALSA library, PortAudio and
// RtMidi meet cards and keyboards on a machine that has none. It works in the folder $MOCK_SND:
//   cards, keyboards  what is plugged in: a number and a name on each line
//   from-NUMBER       a pipe to whoever listens to that keyboard, for the sequencer's events
//   to-CLIENT         a pipe to the port of a program's client, by the client's name
#include <fcntl.h>
#include <sound/asequencer.h>
#include <sound/asound.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdarg>
#include <filesystem>
#include <fstream>
#include <map>

namespace {

namespace fs = std::filesystem;

fs::path folder() {
    const char* const name = std::getenv("MOCK_SND");
    return name == nullptr ? "" : name;
}

std::map<int, std::string> plugged(const char* kind) {
    std::map<int, std::string> names;
    std::ifstream file(folder() / kind);
    for (int number = 0; file >> number >> std::ws;) {
        std::getline(file, names[number]);
    }
    return names;
}

void put(auto& field, const std::string& text) {
    std::snprintf(reinterpret_cast<char*>(field), sizeof field, "%s", text.c_str());
}

/// These three give an error number, or 0.
int link_as(const fs::path& pipe, const std::string& name) {
    ::unlink((folder() / name).c_str());
    return ::symlink(pipe.c_str(), (folder() / name).c_str()) == 0 ? 0 : errno;
}

int ask_card(int card, unsigned request, void* argument) {
    switch (request) {
    case SNDRV_CTL_IOCTL_PVERSION:
        *static_cast<int*>(argument) = SNDRV_CTL_VERSION;
        return 0;
    case SNDRV_CTL_IOCTL_CARD_INFO:
        static_cast<snd_ctl_card_info*>(argument)->card = card;
        put(static_cast<snd_ctl_card_info*>(argument)->name, plugged("cards")[card]);
        return 0;
    case SNDRV_CTL_IOCTL_PCM_NEXT_DEVICE:
        *static_cast<int*>(argument) = *static_cast<int*>(argument) < 0 ? 0 : -1;
        return 0;
    case SNDRV_CTL_IOCTL_PCM_INFO:
        put(static_cast<snd_pcm_info*>(argument)->name, "USB Audio");
        return static_cast<snd_pcm_info*>(argument)->stream == SNDRV_PCM_STREAM_PLAYBACK ? 0
                                                                                         : ENOENT;
    default:
        return ENOTTY;
    }
}

int ask_sequencer(const fs::path& pipe, unsigned request, void* argument) {
    const std::map<int, std::string> keyboards = plugged("keyboards");
    auto* const client = static_cast<snd_seq_client_info*>(argument);
    auto* const port = static_cast<snd_seq_port_info*>(argument);
    std::string own_name;
    switch (request) {
    case SNDRV_SEQ_IOCTL_PVERSION:
        *static_cast<int*>(argument) = SNDRV_SEQ_VERSION;
        return 0;
    case SNDRV_SEQ_IOCTL_CLIENT_ID:
        *static_cast<int*>(argument) = 128;
        return 0;
    case SNDRV_SEQ_IOCTL_SET_CLIENT_INFO:
        std::ofstream(pipe.string() + ".name") << client->name;
        return 0;
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_CLIENT:
        if (keyboards.upper_bound(client->client) == keyboards.end()) {
            return ENOENT;
        }
        client->client = keyboards.upper_bound(client->client)->first;
        [[fallthrough]];
    case SNDRV_SEQ_IOCTL_GET_CLIENT_INFO:
        put(client->name, keyboards.contains(client->client) ? keyboards.at(client->client) : "");
        return 0;
    case SNDRV_SEQ_IOCTL_QUERY_NEXT_PORT:
        if (++port->addr.port != 0 || !keyboards.contains(port->addr.client)) {
            return ENOENT;
        }
        put(port->name, keyboards.at(port->addr.client) + " MIDI 1");
        port->capability = SNDRV_SEQ_PORT_CAP_READ | SNDRV_SEQ_PORT_CAP_SUBS_READ;
        port->type = SNDRV_SEQ_PORT_TYPE_MIDI_GENERIC;
        return 0;
    case SNDRV_SEQ_IOCTL_CREATE_PORT:
        std::getline(std::ifstream(pipe.string() + ".name"), own_name);
        return link_as(pipe, "to-" + own_name);
    case SNDRV_SEQ_IOCTL_SUBSCRIBE_PORT:
        return link_as(
            pipe, "from-" + std::to_string(
                                static_cast<snd_seq_port_subscribe*>(argument)->sender.client));
    case SNDRV_SEQ_IOCTL_QUERY_SUBS:
        return ENOENT;
    default: // queues, and closing
        return 0;
    }
}

int really_open(const char* path, int flags, mode_t mode) {
    return static_cast<int>(::syscall(SYS_openat, AT_FDCWD, path, flags, mode));
}

/// A device is a file in the folder, whose name says what it is.
int open_device(const std::string& name, int flags) {
    static std::atomic<int> clients = 0;
    if (name == "seq") {
        const fs::path pipe =
            folder() / ("seq." + std::to_string(::getpid()) + '.' + std::to_string(++clients));
        ::mkfifo(pipe.c_str(), S_IRWXU);
        return really_open(pipe.c_str(), flags, 0);
    }
    if (name.starts_with("controlC") && plugged("cards").contains(std::stoi(name.substr(8)))) {
        return really_open((folder() / name).c_str(), flags | O_CREAT, S_IRWXU);
    }
    errno = ENOENT;
    return -1;
}

} // namespace

// Under other names, since the C library's headers declare these in ways of their own.
int mock_open(const char* path, int flags, ...) __asm__("open");
int mock_checked_open(const char* path, int flags) __asm__("__open_2");
int mock_ioctl(int file, unsigned long request, ...) __asm__("ioctl");

int mock_open(const char* path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    const mode_t mode = va_arg(rest, mode_t);
    va_end(rest);
    return std::string_view(path).starts_with("/dev/snd/")
               ? open_device(fs::path(path).filename(), flags)
               : really_open(path, flags, mode);
}

int mock_checked_open(const char* path, int flags) {
    return mock_open(path, flags, 0);
}

int mock_ioctl(int file, unsigned long request, ...) {
    va_list rest;
    va_start(rest, request);
    void* const argument = va_arg(rest, void*);
    va_end(rest);
    std::error_code ignored;
    const fs::path path = fs::read_symlink("/proc/self/fd/" + std::to_string(file), ignored);
    const std::string name = path.filename();
    if (name.starts_with("seq.")) {
        errno = ask_sequencer(path, static_cast<unsigned>(request), argument);
    } else if (name.starts_with("controlC")) {
        errno = ask_card(std::stoi(name.substr(8)), static_cast<unsigned>(request), argument);
    } else {
        return static_cast<int>(::syscall(SYS_ioctl, file, request, argument));
    }
    return errno == 0 ? 0 : -1;
}
