#include "io/devices/pipewire_stream.hpp"

#include "io/devices/pipewire_client.hpp"

#include <fmt/core.h>
#include <pipewire/pipewire.h>
#include <readerwriterqueue/readerwriterqueue.h>
#include <spa/param/audio/format-utils.h>

#include <mutex>
#include <utility>
#include <vector>

namespace rondo {
namespace {

constexpr std::size_t channels = 2;
using Frame = std::array<float, channels>;

/// One direction of sound: a node of PipeWire's graph.
class StreamNode {
public:
    using Process = std::function<void(pw_buffer&, const spa_io_position*)>;

    StreamNode(const PipeWireClient& client, const StreamRequest& request, bool is_output,
               Process process)
        : client_(client), process_(std::move(process)),
          target_(client.node_name(is_output ? request.output : request.input.value_or(""),
                                   is_output)) {
        const std::scoped_lock lock(client_);
        stream_ = pw_stream_new(client_.core(), "Rondo", properties(request, is_output));
        if (stream_ == nullptr) {
            throw std::runtime_error("PipeWire refuses a new stream");
        }
        listen();
        has_failed_ = connect(request.rate, is_output) < 0;
    }
    StreamNode(const StreamNode&) = delete;
    StreamNode& operator=(const StreamNode&) = delete;

    ~StreamNode() {
        const std::scoped_lock lock(client_);
        pw_stream_destroy(stream_);
    }

    [[nodiscard]] bool has_failed() const { return has_failed_ || client_.has_lost(target_); }

private:
    [[nodiscard]] pw_properties* properties(const StreamRequest& request, bool is_output) const {
        const std::size_t usual_block = request.needs_low_latency ? 512 : 1024;
        const std::size_t block = request.block_frames != 0 ? request.block_frames : usual_block;
        pw_properties* const all = pw_properties_new(
            PW_KEY_MEDIA_TYPE, "Audio", PW_KEY_MEDIA_CATEGORY, is_output ? "Playback" : "Capture",
            PW_KEY_NODE_NAME, "Rondo", PW_KEY_APP_ICON_NAME, "rondo", PW_KEY_NODE_LATENCY,
            fmt::format("{}/{}", block, request.rate).c_str(), PW_KEY_NODE_RATE,
            fmt::format("1/{}", request.rate).c_str(), nullptr);
        if (request.input) { // so that both directions run on one clock
            pw_properties_set(all, PW_KEY_NODE_GROUP, fmt::format("rondo-{}", ::getpid()).c_str());
        }
        if (!target_.empty()) { // and no other device may stand in for it
            pw_properties_set(all, PW_KEY_TARGET_OBJECT, target_.c_str());
            pw_properties_set(all, PW_KEY_NODE_DONT_RECONNECT, "true");
        }
        return all;
    }

    void listen() {
        events_.version = PW_VERSION_STREAM_EVENTS;
        events_.state_changed = [](void* self, pw_stream_state, pw_stream_state state,
                                   const char*) {
            if (state == PW_STREAM_STATE_ERROR || state == PW_STREAM_STATE_UNCONNECTED) {
                static_cast<StreamNode*>(self)->has_failed_ = true;
            }
        };
        events_.io_changed = [](void* self, std::uint32_t id, void* area, std::uint32_t) {
            if (id == SPA_IO_Position) {
                static_cast<StreamNode*>(self)->position_ = static_cast<spa_io_position*>(area);
            }
        };
        events_.process = [](void* data) {
            const StreamNode& self = *static_cast<StreamNode*>(data);
            if (pw_buffer* const buffer = pw_stream_dequeue_buffer(self.stream_)) {
                if (buffer->buffer->datas[0].data != nullptr) {
                    self.process_(*buffer, self.position_);
                }
                pw_stream_queue_buffer(self.stream_, buffer);
            }
        };
        pw_stream_add_listener(stream_, &listener_, &events_, this);
    }

    int connect(int rate, bool is_output) {
        spa_audio_info_raw format{};
        format.format = SPA_AUDIO_FORMAT_F32;
        format.rate = static_cast<std::uint32_t>(rate);
        format.channels = channels;
        format.position[0] = SPA_AUDIO_CHANNEL_FL;
        format.position[1] = SPA_AUDIO_CHANNEL_FR;
        std::array<std::uint64_t, 128> room{};
        spa_pod_builder builder{};
        spa_pod_builder_init(&builder, room.data(), sizeof room);
        const spa_pod* offer = spa_format_audio_raw_build(&builder, SPA_PARAM_EnumFormat, &format);
        // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): they are flags
        const auto flags = static_cast<pw_stream_flags>(
            PW_STREAM_FLAG_AUTOCONNECT | PW_STREAM_FLAG_MAP_BUFFERS | PW_STREAM_FLAG_RT_PROCESS);
        return pw_stream_connect(stream_, is_output ? PW_DIRECTION_OUTPUT : PW_DIRECTION_INPUT,
                                 PW_ID_ANY, flags, &offer, 1);
    }

    const PipeWireClient& client_;
    Process process_;
    std::string target_;
    pw_stream* stream_ = nullptr;
    pw_stream_events events_{};
    spa_hook listener_{};
    std::atomic<spa_io_position*> position_ = nullptr;
    std::atomic<bool> has_failed_ = false;
};

class PipeWireStream final : public DeviceStream {
public:
    explicit PipeWireStream(const StreamRequest& request)
        : rate_(request.rate), wanted_block_(request.block_frames),
          captured_(request.input ? 4 * longest_block : 1),
          input_(request.input ? channels * longest_block : 0), client_(PipeWireClient::connect()) {
        if (!client_) {
            throw std::runtime_error("no PipeWire server is running");
        }
        if (request.input) {
            source_.emplace(*client_, request, false,
                            [this](pw_buffer& buffer, const spa_io_position*) { capture(buffer); });
        }
        sink_.emplace(*client_, request, true, std::bind_front(&PipeWireStream::play, this));
    }

    [[nodiscard]] int rate() const override { return rate_; }
    [[nodiscard]] Seconds latency() const override {
        return Seconds(3 * static_cast<double>(block_) / rate_);
    }

    std::string take_warning() override {
        if (wanted_block_ == 0 || !has_played() || block_ < 2 * wanted_block_) {
            return {};
        }
        return fmt::format(
            "PipeWire takes {} frames at a time, so the buffer is larger than the {} "
            "that were asked for",
            block_.load(), std::exchange(wanted_block_, 0));
    }

private:
    static constexpr std::size_t longest_block = 1 << 16;

    [[nodiscard]] bool has_failed() override {
        return (sink_ && sink_->has_failed()) || (source_ && source_->has_failed());
    }

    void capture(const pw_buffer& buffer) {
        const spa_data& data = buffer.buffer->datas[0];
        const std::uint32_t offset = std::min(data.chunk->offset, data.maxsize);
        const std::uint32_t size = std::min(data.chunk->size, data.maxsize - offset);
        const std::span all(static_cast<const Frame*>(data.data), data.maxsize / sizeof(Frame));
        for (const Frame& frame : all.subspan(offset / sizeof(Frame), size / sizeof(Frame))) {
            captured_.try_enqueue(frame);
        }
    }

    /// The two nodes run in either order, so the input may wait for a block, but never piles up.
    std::span<const float> take_input(std::size_t frames) {
        const std::size_t waiting = captured_.size_approx();
        if (input_.empty() || waiting < frames) {
            return {};
        }
        for (std::size_t extra = waiting > 3 * frames ? waiting - frames : 0; extra > 0; --extra) {
            captured_.pop();
        }
        Frame frame{};
        for (std::size_t done = 0; done < frames && captured_.try_dequeue(frame); ++done) {
            std::ranges::copy(frame, &input_[done * channels]);
        }
        return std::span(input_).first(frames * channels);
    }

    void play(pw_buffer& buffer, const spa_io_position* position) {
        const spa_data& data = buffer.buffer->datas[0];
        const std::size_t room = std::min(data.maxsize / sizeof(Frame), longest_block);
        const std::size_t frames = buffer.requested != 0
                                       ? std::min<std::size_t>(buffer.requested, room)
                                       : std::min(block_.load(), room);
        const std::span<const float> input = take_input(frames);
        fill({{static_cast<float*>(data.data), frames * channels},
              channels,
              input,
              input.empty() ? 0 : channels});
        *data.chunk = {0, static_cast<std::uint32_t>(frames * sizeof(Frame)), sizeof(Frame), 0};
        if (position != nullptr) {
            follow(position->clock);
        }
    }

    /// A cycle that this node has missed shows as a jump of the graph's clock.
    void follow(const spa_io_clock& clock) {
        if (clock.id == last_clock_.id && clock.duration == last_clock_.duration &&
            clock.position > last_clock_.position + clock.duration) {
            count_underflow();
        }
        last_clock_ = clock;
        if (clock.rate.denom != 0) {
            block_ = clock.duration * static_cast<std::size_t>(rate_) / clock.rate.denom;
        }
    }

    int rate_;
    std::size_t wanted_block_;
    std::atomic<std::size_t> block_ = 1024;
    spa_io_clock last_clock_{};
    moodycamel::ReaderWriterQueue<Frame> captured_;
    std::vector<float> input_;
    std::unique_ptr<PipeWireClient> client_;
    std::optional<StreamNode> source_; // last: these call back until they are destroyed
    std::optional<StreamNode> sink_;
};

} // namespace

std::unique_ptr<DeviceStream> open_pipewire_stream(const StreamRequest& request) {
    return std::make_unique<PipeWireStream>(request);
}

} // namespace rondo
