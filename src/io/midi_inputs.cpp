#include "io/midi_inputs.hpp"

#include "io/jack_client.hpp"
#include "io/midi_system.hpp"

#include <fmt/core.h>
#include <jack/jack.h>
#include <readerwriterqueue/readerwriterqueue.h>
#include <semaphore.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <list>
#include <mutex>
#include <thread>

namespace rondo {
namespace {

constexpr std::chrono::milliseconds scan_period{100};
constexpr unsigned scans_between_system_checks = 10;
constexpr int most_scans_unconnected = 5; // JACK shows a new connection a cycle late
constexpr std::size_t queue_length = 4096;

struct Candidate {
    RtMidi::Api system;
    std::string name;

    bool operator==(const Candidate&) const = default;
};

struct Connection {
    Candidate port;
    std::string own_name;
    sem_t* arrivals = nullptr;
    int scans_unconnected = 0;
    moodycamel::ReaderWriterQueue<MidiMessage> queue{queue_length};
    std::atomic<bool> has_overflowed = false;
    std::unique_ptr<MidiListener> listener{};
    std::unique_ptr<RtMidiIn> client{}; // last: it calls back until it is destroyed

    /// Under JACK this runs in the server's cycle, so it only queues.
    static void receive(double, std::vector<unsigned char>* bytes, void* user) {
        Connection& self = *static_cast<Connection*>(user);
        const auto at = [&](std::size_t index) -> std::uint8_t {
            return index < bytes->size() ? (*bytes)[index] : 0xFF;
        };
        MidiMessage message{at(0), at(1)};
        message.second = message.data_bytes() == 2 ? at(2) : 0;
        if (message.status < 0x80 || message.status >= 0xF0 ||
            (message.first | message.second) >= 0x80) {
            return;
        }
        if (!self.queue.try_enqueue(message)) {
            self.has_overflowed = true;
        }
        ::sem_post(self.arrivals);
    }

    void deliver() {
        const bool had_overflowed = has_overflowed.exchange(false);
        for (MidiMessage message; queue.try_dequeue(message);) {
            listener->hear(message);
        }
        if (had_overflowed) {
            listener->miss();
        }
    }
};

} // namespace

/// Opening a port takes long, so one thread looks for ports and another passes messages on.
class MidiInputs::Hub {
public:
    Hub(std::string wanted, MakeListener make_listener)
        : wanted_(std::move(wanted)), make_listener_(std::move(make_listener)) {
        ::sem_init(&arrivals_, 0, 0);
        reach_systems();
        scan();
        courier_ = std::jthread(std::bind_front(&Hub::keep_delivering, this));
        scanner_ = std::jthread(std::bind_front(&Hub::keep_scanning, this));
    }
    Hub(const Hub&) = delete;
    Hub& operator=(const Hub&) = delete;

    ~Hub() {
        scanner_ = {};
        courier_.request_stop();
        ::sem_post(&arrivals_);
        courier_ = {};
        forget_dead_jack();
        connections_.clear();
        ::sem_destroy(&arrivals_);
    }

    std::size_t open_ports() {
        const std::scoped_lock lock(mutex_);
        return connections_.size();
    }

private:
    void keep_delivering(const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            ::sem_wait(&arrivals_);
            const std::scoped_lock lock(mutex_);
            for (const auto& connection : connections_) {
                connection->deliver();
            }
        }
    }

    void keep_scanning(const std::stop_token& stop) {
        for (unsigned scans = 1; !stop.stop_requested(); ++scans) {
            std::this_thread::sleep_for(scan_period);
            if (!forget_dead_jack() && scans % scans_between_system_checks == 0) {
                reach_systems();
            }
            scan();
        }
    }

    void reach_systems() {
        for (const RtMidi::Api system : midi_systems()) {
            if (std::ranges::count(finders_, system, &RtMidiIn::getCurrentApi) > 0) {
                continue;
            }
            if (system == RtMidi::UNIX_JACK) {
                jack_ = JackClient::connect("Rondo-watchdog");
            }
            if (auto finder =
                    system != RtMidi::UNIX_JACK || jack_ ? open_midi_client(system) : nullptr) {
                finders_.push_back(std::move(finder));
            }
        }
    }

    bool forget_dead_jack() {
        if (!jack_ || !jack_->has_lost_server()) {
            return false;
        }
        std::erase_if(finders_, [](std::unique_ptr<RtMidiIn>& finder) {
            return finder->getCurrentApi() == RtMidi::UNIX_JACK && finder.release() != nullptr;
        });
        close_where([](Connection& connection) {
            return connection.port.system == RtMidi::UNIX_JACK &&
                   connection.client.release() != nullptr;
        });
        jack_.reset();
        return true;
    }

    void scan() {
        const std::vector<Candidate> chosen = chosen_ports();
        close_where([&](Connection& connection) {
            return std::ranges::count(chosen, connection.port) == 0 || has_come_loose(connection);
        });
        for (const Candidate& port : chosen) {
            if (std::ranges::count(connections_, port, &Connection::port) == 0) {
                open(port);
            }
        }
    }

    std::vector<Candidate> chosen_ports() {
        std::vector<Candidate> exact;
        std::vector<Candidate> partial;
        for (const auto& finder : finders_) {
            for (const std::string& name : port_names(*finder)) {
                if (!name.empty() && ::strcasestr(name.c_str(), wanted_.c_str()) != nullptr) {
                    (name.size() == wanted_.size() ? exact : partial)
                        .push_back({finder->getCurrentApi(), name});
                }
            }
        }
        // JACK's physical ports are bridges to ALSA's, and each key would be heard twice.
        if (std::ranges::count(partial, RtMidi::LINUX_ALSA, &Candidate::system) > 0) {
            std::erase_if(partial, [&](const Candidate& port) {
                const jack_port_t* const found = jack_port(port);
                return found != nullptr && (jack_port_flags(found) & JackPortIsPhysical) != 0;
            });
        }
        return exact.empty() ? partial : exact;
    }

    [[nodiscard]] const jack_port_t* jack_port(const Candidate& port) const {
        return port.system == RtMidi::UNIX_JACK && !jack_->has_lost_server()
                   ? jack_port_by_name(jack_->handle(), port.name.c_str())
                   : nullptr;
    }

    /// A program that restarts between two scans has the same port's name, and no connection.
    bool has_come_loose(Connection& connection) const {
        const jack_port_t* const port = jack_port(connection.port);
        if (port == nullptr) {
            return false;
        }
        ++connection.scans_unconnected;
        const char** names = jack_port_get_all_connections(jack_->handle(), port);
        for (const char** name = names; name != nullptr && *name != nullptr; ++name) {
            if (std::string_view(*name).ends_with(':' + connection.own_name)) {
                connection.scans_unconnected = 0;
            }
        }
        jack_free(static_cast<void*>(names));
        return connection.scans_unconnected > most_scans_unconnected;
    }

    void open(const Candidate& port) {
        auto connection = std::make_unique<Connection>();
        connection->port = port;
        connection->own_name = fmt::format("midi_{}_{}", ::getpid(), ++ports_opened_);
        connection->arrivals = &arrivals_;
        connection->client = open_midi_client(port.system);
        if (!connection->client) {
            return;
        }
        RtMidiIn& client = *connection->client;
        const std::vector<std::string> names = port_names(client);
        const auto found = std::ranges::find(names, port.name);
        if (found == names.end()) {
            return;
        }
        client.setCallback(Connection::receive, connection.get());
        client.openPort(static_cast<unsigned>(found - names.begin()), connection->own_name);
        if (client.isPortOpen()) {
            const std::scoped_lock lock(mutex_);
            connection->listener =
                make_listener_({port.name, RtMidi::getApiDisplayName(port.system)});
            connections_.push_back(std::move(connection));
            ::sem_post(&arrivals_);
        }
    }

    void close_where(const std::function<bool(Connection&)>& has_gone) {
        for (auto next = connections_.begin(); next != connections_.end();) {
            const auto connection = next++;
            if (has_gone(**connection)) {
                Connections closing; // closed after the lock, which other ports' notes wait for
                const std::scoped_lock lock(mutex_);
                (*connection)->listener->lose();
                closing.splice(closing.end(), connections_, connection);
            }
        }
    }

    using Connections = std::list<std::unique_ptr<Connection>>;

    std::string wanted_;
    MakeListener make_listener_;
    sem_t arrivals_{};
    std::unique_ptr<JackClient> jack_;
    std::vector<std::unique_ptr<RtMidiIn>> finders_; // one for each system that is running
    unsigned ports_opened_ = 0;
    std::mutex mutex_; // for the listeners, and for changing the list, which only the scanner does
    Connections connections_;
    std::jthread courier_;
    std::jthread scanner_;
};

MidiInputs::MidiInputs(std::string wanted, MakeListener make_listener)
    : hub_(std::make_unique<Hub>(std::move(wanted), std::move(make_listener))) {}

MidiInputs::~MidiInputs() = default;

std::size_t MidiInputs::open_ports() const {
    return hub_->open_ports();
}

} // namespace rondo
