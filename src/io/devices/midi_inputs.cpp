#include "io/devices/midi_inputs.hpp"

#include "midi/exclusive.hpp"

#include <readerwriterqueue/readerwriterqueue.h>
#include <semaphore.h>

#include <algorithm>
#include <list>
#include <mutex>
#include <thread>
#include <utility>

namespace rondo {
namespace {

constexpr std::chrono::milliseconds scan_period{100};
constexpr unsigned scans_between_system_checks = 10;
constexpr int most_scans_unconnected = 5; // JACK shows a new connection a cycle late
constexpr std::size_t queue_length = 4096;

struct Connection {
    MidiPort port;
    const MidiSystem* system = nullptr;
    bool is_own_input = false;
    sem_t* arrivals = nullptr;
    std::size_t senders = 0;
    int scans_unconnected = 0;
    moodycamel::ReaderWriterQueue<MidiMessage> queue{queue_length};
    std::atomic<bool> has_overflowed = false;
    std::unique_ptr<MidiListener> listener{}; // the own input has none until it is used
    std::unique_ptr<MidiInput> input{};       // last: it calls back until it is destroyed

    /// Under JACK this runs in the server's cycle, so it only queues.
    void receive(std::span<const std::uint8_t> bytes) {
        const auto at = [&](std::size_t index) -> std::uint8_t {
            return index < bytes.size() ? bytes[index] : 0xFF;
        };
        MidiMessage message{at(0), at(1)};
        message.second = message.data_bytes() == 2 ? at(2) : 0;
        if (message.status == 0xF0) {
            const ExclusiveSettings settings(bytes.subspan(1));
            for (const MidiMessage& setting : settings.messages()) {
                pass_on(setting);
            }
        } else if (message.status >= 0x80 && message.status < 0xF0 &&
                   (message.first | message.second) < 0x80) {
            pass_on(message);
        }
    }

    void pass_on(const MidiMessage& message) {
        if (!queue.try_enqueue(message)) {
            has_overflowed = true;
        }
        ::sem_post(arrivals);
    }

    void deliver(const MidiInputs::MakeListener& make_listener) {
        if (!listener && queue.peek() != nullptr) {
            listener = make_listener(port);
        }
        if (!listener) {
            return;
        }
        const bool had_overflowed = has_overflowed.exchange(false);
        for (MidiMessage message; queue.try_dequeue(message);) {
            listener->hear(message);
        }
        if (had_overflowed) {
            listener->miss();
        }
    }

    void lose() {
        if (listener) {
            std::exchange(listener, nullptr)->lose();
        }
    }

    [[nodiscard]] bool is_to(const MidiPort& other) const {
        return port.name == other.name && port.host == other.host;
    }

    /// A program that restarts between two scans has the same port's name, and no connection.
    bool has_come_loose() {
        scans_unconnected = input->senders() == 0 ? scans_unconnected + 1 : 0;
        return scans_unconnected > most_scans_unconnected;
    }
};

} // namespace

/// Opening a port takes long, so one thread looks for ports and another passes messages on.
class MidiInputs::Hub {
public:
    Hub(std::string wanted, MakeListener make_listener, std::vector<MidiSystem::Opener> openers)
        : wanted_(std::move(wanted)), make_listener_(std::move(make_listener)),
          openers_(std::move(openers)), systems_(openers_.size()) {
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
        connections_.clear();
        ::sem_destroy(&arrivals_);
    }

    std::size_t open_ports() {
        const std::scoped_lock lock(mutex_);
        return static_cast<std::size_t>(
            std::ranges::count(connections_, false, &Connection::is_own_input));
    }

private:
    void keep_delivering(const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            ::sem_wait(&arrivals_);
            const std::scoped_lock lock(mutex_);
            for (Connection& connection : connections_) {
                connection.deliver(make_listener_);
            }
        }
    }

    void keep_scanning(const std::stop_token& stop) {
        for (unsigned scans = 1; !stop.stop_requested(); ++scans) {
            std::this_thread::sleep_for(scan_period);
            if (!forget_lost_systems() && scans % scans_between_system_checks == 0) {
                reach_systems();
            }
            scan();
        }
    }

    void reach_systems() {
        for (std::size_t index = 0; index < systems_.size(); ++index) {
            if (!systems_[index]) {
                systems_[index] = openers_[index]();
                if (systems_[index]) {
                    open(*systems_[index], systems_[index]->own_input(), true);
                }
            }
        }
    }

    bool forget_lost_systems() {
        bool has_forgotten = false;
        for (std::unique_ptr<MidiSystem>& system : systems_) {
            if (system && system->is_lost()) {
                close_where([&](const Connection& one) { return one.system == system.get(); });
                system.reset();
                has_forgotten = true;
            }
        }
        return has_forgotten;
    }

    void scan() {
        std::vector<MidiPort> ports;
        for (const auto& system : systems_) {
            if (system) {
                std::ranges::move(system->ports(), std::back_inserter(ports));
            }
        }
        const std::vector<MidiPort> chosen = choose_midi_ports(ports, wanted_);
        close_where([&](Connection& connection) {
            const auto port = std::ranges::find_if(
                chosen, [&](const MidiPort& one) { return connection.is_to(one); });
            return !connection.is_own_input &&
                   (port == chosen.end() || is_heard_otherwise(*port, ports) ||
                    connection.has_come_loose());
        });
        for (const MidiPort& port : chosen) {
            for (const auto& system : systems_) {
                if (system && system->own_input().host == port.host && !is_open(port) &&
                    !is_heard_otherwise(port, ports)) {
                    open(*system, port, false);
                }
            }
        }
        release_notes_of_parted_senders();
    }

    [[nodiscard]] bool is_open(const MidiPort& port) const {
        return std::ranges::any_of(connections_,
                                   [&](const Connection& one) { return one.is_to(port); });
    }

    /// Then each of its keys would sound twice.
    [[nodiscard]] bool is_heard_otherwise(const MidiPort& port,
                                          const std::vector<MidiPort>& ports) const {
        return port.feeds_own_input || std::ranges::any_of(ports, [&](const MidiPort& other) {
                   return (is_bridge_to(port, other) &&
                           (is_open(other) || other.feeds_own_input)) ||
                          (is_bridge_to(other, port) && other.feeds_own_input);
               });
    }

    void release_notes_of_parted_senders() {
        for (Connection& connection : connections_) {
            const std::size_t senders = connection.is_own_input ? connection.input->senders() : 0;
            if (senders < std::exchange(connection.senders, senders)) {
                const std::scoped_lock lock(mutex_);
                connection.deliver(make_listener_);
                connection.lose();
            }
        }
    }

    void open(MidiSystem& system, const MidiPort& port, bool is_own_input) {
        Connections opening(1);
        Connection& connection = opening.front();
        connection.port = port;
        connection.system = &system;
        connection.is_own_input = is_own_input;
        connection.arrivals = &arrivals_;
        const MidiReceiver receiver = std::bind_front(&Connection::receive, &connection);
        connection.input =
            is_own_input ? system.open_own_input(receiver) : system.listen_to(port, receiver);
        if (connection.input) {
            const std::scoped_lock lock(mutex_);
            connection.listener = is_own_input ? nullptr : make_listener_(port);
            connections_.splice(connections_.end(), opening);
            ::sem_post(&arrivals_);
        }
    }

    void close_where(const std::function<bool(Connection&)>& has_gone) {
        for (auto next = connections_.begin(); next != connections_.end();) {
            const auto connection = next++;
            if (has_gone(*connection)) {
                Connections closing; // closed after the lock, which other ports' notes wait for
                const std::scoped_lock lock(mutex_);
                connection->lose();
                closing.splice(closing.end(), connections_, connection);
            }
        }
    }

    using Connections = std::list<Connection>;

    std::string wanted_;
    MakeListener make_listener_;
    std::vector<MidiSystem::Opener> openers_;
    std::vector<std::unique_ptr<MidiSystem>> systems_; // null for one that is not running
    sem_t arrivals_{};
    std::mutex mutex_; // for the listeners, and for changing the list, which only the scanner does
    Connections connections_;
    std::jthread courier_;
    std::jthread scanner_;
};

MidiInputs::MidiInputs(std::string wanted, MakeListener make_listener,
                       std::vector<MidiSystem::Opener> systems)
    : hub_(std::make_unique<Hub>(std::move(wanted), std::move(make_listener), std::move(systems))) {
}

MidiInputs::~MidiInputs() = default;

std::size_t MidiInputs::open_ports() const {
    return hub_->open_ports();
}

} // namespace rondo
