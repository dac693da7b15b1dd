// Losing and regaining a device that the test plugs and unplugs.
#include "io/devices/audio_system.hpp"
#include "playback/audio_connection.hpp"
#include "playback/eventually.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;
using Catch::Contains;

namespace {

struct Socket {
    std::atomic<int> rate = 48000; // 0 while nothing is plugged in
    std::atomic<AudioSource*> source = nullptr;
};

class PluggedStream : public AudioStream {
public:
    explicit PluggedStream(std::shared_ptr<Socket> socket)
        : socket_(std::move(socket)), rate_(socket_->rate) {
        if (rate_ == 0) {
            throw NoSoundCard();
        }
    }

    [[nodiscard]] int rate() const override { return rate_; }
    void start(AudioSource& source) override { socket_->source = &source; }
    void let_go() override { socket_->source = nullptr; }
    [[nodiscard]] std::uint64_t underflows() const override { return 1; }
    [[nodiscard]] bool is_lost() override { return socket_->rate == 0; }
    [[nodiscard]] std::string name() const override { return "card"; }

private:
    std::shared_ptr<Socket> socket_;
    int rate_;
};

struct CountingSource : AudioSource {
    std::atomic<int> calls = 0;
    void fill(const AudioBuffers&) noexcept override { ++calls; }
};

} // namespace

TEST_CASE("a timer stands in for a lost device, until it is back at the same rate") {
    const auto socket = std::make_shared<Socket>();
    const auto open = [socket] { return std::make_unique<PluggedStream>(socket); };
    CountingSource source;
    NoticeBoard notices;
    AudioConnection connection(open(), 48000, open, source, notices);
    const auto next_notice = [&] {
        std::vector<Notice> taken;
        eventually([&] {
            connection.poll();
            return !(taken = notices.take()).empty();
        });
        return taken.at(0).content.message;
    };

    socket->rate = 0;
    CHECK_THAT(next_notice(), Contains("lost the audio device card"));
    CHECK(socket->source == nullptr);
    CHECK(eventually([&] { return source.calls > 3; }));

    socket->rate = 44100;
    CHECK_THAT(next_notice(), Contains("back at 44100 Hz"));
    CHECK(!connection.has_device());

    socket->rate = 48000;
    CHECK_THAT(next_notice(), Contains("card is back."));
    CHECK(socket->source == &source);
    CHECK(connection.underflows() == 2);
    const int calls = source.calls;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    CHECK(source.calls == calls);
}

TEST_CASE("a device that is absent at the start plays once it is plugged in") {
    const auto socket = std::make_shared<Socket>();
    socket->rate = 0;
    CountingSource source;
    NoticeBoard notices;
    AudioConnection connection(
        nullptr, 48000, [socket] { return std::make_unique<PluggedStream>(socket); }, source,
        notices);
    CHECK(eventually([&] { return source.calls > 3; }));
    CHECK(!connection.has_device());
    socket->rate = 48000;
    CHECK(eventually([&] {
        connection.poll();
        return connection.has_device();
    }));
    CHECK(socket->source == &source);
    CHECK(notices.take().size() == 1);
}

TEST_CASE("a replugged card is found under a new number, and no other stands in for it") {
    const std::vector<AudioDevice> devices{{0, "sysdefault", "ALSA", 2, 2},
                                           {1, "Box: USB Audio (hw:2,0)", "ALSA", 2, 2},
                                           {2, "system", "JACK", 2, 2}};
    CHECK(choose_output(devices, "Box: USB Audio (hw:1,0)", true).number == 1);
    CHECK_THROWS_WITH(choose_output(devices, "default", true), Contains("no audio output"));
    CHECK(choose_input(devices, devices[2], "").number == 2);
    CHECK_THROWS_WITH(choose_input(devices, devices[2], "box"), Contains("no audio input `box`"));
}
