#include "io/devices/pipewire_client.hpp"

#include <fmt/core.h>
#include <pipewire/pipewire.h>

#include <algorithm>
#include <cerrno>
#include <mutex>

namespace rondo {
namespace {

struct Node {
    std::uint32_t id = 0;
    std::string name;
    std::string description;
    bool is_output = false;
    bool is_input = false;
};

void start_library() {
    static std::once_flag once;
    std::call_once(once, [] {
        pw_init(nullptr, nullptr);
        if (std::getenv("PIPEWIRE_DEBUG") == nullptr) {
            pw_log_set_level(SPA_LOG_LEVEL_NONE);
        }
    });
}

} // namespace

struct PipeWireClient::State {
    pw_thread_loop* loop = nullptr;
    pw_context* context = nullptr;
    pw_core* core = nullptr;
    pw_registry* registry = nullptr;
    pw_core_events core_events{};
    pw_registry_events registry_events{};
    spa_hook core_listener{};
    spa_hook registry_listener{};

    // These are under the loop's lock, which is held while PipeWire calls back.
    std::vector<Node> nodes;
    bool is_listed = false;
    bool has_lost_server = false;

    void add(std::uint32_t id, const spa_dict* properties) {
        const auto property = [&](const char* key) -> std::string {
            const char* const value = spa_dict_lookup(properties, key);
            return value == nullptr ? "" : value;
        };
        const std::string kind = property(PW_KEY_MEDIA_CLASS);
        const bool is_duplex = kind == "Audio/Duplex";
        Node node{id, property(PW_KEY_NODE_NAME), property(PW_KEY_NODE_DESCRIPTION),
                  is_duplex || kind == "Audio/Sink",
                  is_duplex || kind == "Audio/Source" || kind == "Audio/Source/Virtual"};
        const bool has_twin = std::ranges::any_of(nodes, [&](const Node& other) {
            return other.description == node.description && other.is_output == node.is_output;
        });
        if (node.description.empty() || has_twin) {
            node.description = node.name;
        }
        if (node.is_output || node.is_input) {
            nodes.push_back(std::move(node));
        }
    }

    void listen() {
        core_events.version = PW_VERSION_CORE_EVENTS;
        core_events.done = [](void* data, std::uint32_t, int) {
            State& self = *static_cast<State*>(data);
            self.is_listed = true;
            pw_thread_loop_signal(self.loop, false);
        };
        core_events.error = [](void* data, std::uint32_t id, int, int error, const char*) {
            State& self = *static_cast<State*>(data);
            self.has_lost_server = self.has_lost_server || (id == PW_ID_CORE && error == -EPIPE);
            pw_thread_loop_signal(self.loop, false);
        };
        registry_events.version = PW_VERSION_REGISTRY_EVENTS;
        registry_events.global = [](void* data, std::uint32_t id, std::uint32_t, const char* type,
                                    std::uint32_t, const spa_dict* properties) {
            if (properties != nullptr && std::string_view(type) == PW_TYPE_INTERFACE_Node) {
                static_cast<State*>(data)->add(id, properties);
            }
        };
        registry_events.global_remove = [](void* data, std::uint32_t id) {
            std::erase_if(static_cast<State*>(data)->nodes,
                          [&](const Node& node) { return node.id == id; });
        };
        pw_core_add_listener(core, &core_listener, &core_events, this);
        pw_registry_add_listener(registry, &registry_listener, &registry_events, this);
    }

    /// The server answers in order, so its answer to a `sync` comes after the last node.
    [[nodiscard]] bool list_nodes() const {
        constexpr int patience_seconds = 3;
        pw_core_sync(core, PW_ID_CORE, 0);
        while (!is_listed && !has_lost_server &&
               pw_thread_loop_timed_wait(loop, patience_seconds) == 0) {
        }
        return is_listed;
    }
};

std::unique_ptr<PipeWireClient> PipeWireClient::connect() {
    start_library();
    auto client = std::make_unique<PipeWireClient>();
    State& state = *client->state_;
    state.loop = pw_thread_loop_new("pipewire", nullptr);
    if (state.loop == nullptr) {
        return nullptr;
    }
    // PipeWire's own way to real time gets the program killed when a patch is too heavy.
    state.context = pw_context_new(pw_thread_loop_get_loop(state.loop),
                                   pw_properties_new("module.rt", "false", nullptr), 0);
    if (state.context == nullptr || pw_thread_loop_start(state.loop) < 0) {
        return nullptr;
    }
    const std::scoped_lock lock(*client);
    state.core =
        pw_context_connect(state.context, pw_properties_new(PW_KEY_APP_NAME, "Rondo", nullptr), 0);
    if (state.core != nullptr) {
        state.registry = pw_core_get_registry(state.core, PW_VERSION_REGISTRY, 0);
    }
    if (state.registry == nullptr) {
        return nullptr;
    }
    state.listen();
    return state.list_nodes() ? std::move(client) : nullptr;
}

PipeWireClient::PipeWireClient() : state_(std::make_unique<State>()) {}

PipeWireClient::~PipeWireClient() {
    if (state_->loop == nullptr) {
        return;
    }
    pw_thread_loop_stop(state_->loop);
    if (state_->registry != nullptr) {
        spa_hook_remove(&state_->registry_listener);
        spa_hook_remove(&state_->core_listener);
        pw_proxy_destroy(reinterpret_cast<pw_proxy*>(state_->registry));
    }
    if (state_->context != nullptr) {
        pw_context_destroy(state_->context); // and its core
    }
    pw_thread_loop_destroy(state_->loop);
}

std::vector<AudioDevice> PipeWireClient::devices() const {
    constexpr double usual_rate = 48000; // a stream may have any rate, and two channels
    const std::scoped_lock held(*this);
    const std::vector<Node>& nodes = state_->nodes;
    if (std::ranges::none_of(nodes, &Node::is_output)) {
        return {};
    }
    // With no source, the default input is what the default output plays.
    std::vector<AudioDevice> found{
        {0, pipewire_default, pipewire_host, 2, 2, usual_rate, false, true, true}};
    for (const Node& node : nodes) {
        auto device = std::ranges::find(found, node.description, &AudioDevice::name);
        if (device == found.end()) {
            device = found.insert(device, {0, node.description, pipewire_host, 0, 0, usual_rate});
        }
        device->inputs = node.is_input ? 2 : device->inputs;
        device->outputs = node.is_output ? 2 : device->outputs;
    }
    return found;
}

std::string PipeWireClient::node_name(const std::string& device, bool is_output) const {
    const std::scoped_lock held(*this);
    for (const Node& node : state_->nodes) {
        if (device == pipewire_default && node.is_output) {
            return "";
        }
        if ((is_output ? node.is_output : node.is_input) &&
            (device == node.description || device == node.name ||
             device == std::to_string(node.id))) {
            return node.name;
        }
    }
    throw std::runtime_error(
        fmt::format("PipeWire has no {} `{}`", is_output ? "output" : "input", device));
}

bool PipeWireClient::has_lost(const std::string& node_name) const {
    const std::scoped_lock held(*this);
    return state_->has_lost_server ||
           (!node_name.empty() && std::ranges::count(state_->nodes, node_name, &Node::name) == 0);
}

void PipeWireClient::lock() const {
    pw_thread_loop_lock(state_->loop);
}

void PipeWireClient::unlock() const {
    pw_thread_loop_unlock(state_->loop);
}

pw_core* PipeWireClient::core() const {
    return state_->core;
}

} // namespace rondo
