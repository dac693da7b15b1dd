#include "band/band.hpp"

#include "synth/channels.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

BandOptions without_unheard_room(BandOptions options) {
    if (options.setup.reverb == 0) {
        options.setup.map.remove_room();
    }
    return options;
}

} // namespace

Band::Band(BandOptions options)
    : loader_(without_unheard_room(std::move(options))), context_{&loader_, BeatClock(rate())},
      limiter_(rate()) {
    strips_.reserve(channel_count);
    for (std::size_t channel = 0; channel < channel_count; ++channel) {
        strips_.emplace_back(channel, context_);
    }
}

void Band::wait_for_start() {
    loader_.wait_for_start();
    const BandSetup& setup = loader_.options().setup;
    if (const std::optional<std::size_t> room = setup.map.room()) {
        const BandInstrument& line = setup.map.instruments()[*room];
        room_ = loader_.make_room();
        room_gain_ = setup.reverb * line.trim * line.gain;
    }
    if (setup.keeps_stems) {
        stems_ = std::make_unique<Stems>(loader_, latency());
    }
    take_deliveries();
}

void Band::send(const ScoreEvent& event) {
    const std::scoped_lock lock(senders_);
    events_.enqueue(event);
}

std::vector<Diagnostic> Band::collect() {
    std::vector<Diagnostic> reports = loader_.collect();
    if (room_) {
        std::ranges::move(room_->remote().collect(), std::back_inserter(reports));
    }
    return reports;
}

std::optional<std::string> Band::warning() const {
    constexpr double audible_decibels = 12;
    const double decibels = -20 * std::log10(limiter_.least_gain());
    if (decibels < audible_decibels) {
        return std::nullopt;
    }
    return fmt::format("the limiter turned the band down by up to {:.0f} dB; a loud part can be "
                       "turned down, as in --part 1=-6dB",
                       decibels);
}

void Band::play(const ScoreEvent& event) {
    if (event.kind == ScoreEvent::Kind::all_notes_off ||
        event.kind == ScoreEvent::Kind::all_sound_off) {
        for (ChannelStrip& strip : std::span(strips_).first(strips_in_use_)) {
            strip.play(event);
        }
        return;
    }
    const std::size_t channel = event.channel % channel_count;
    strips_in_use_ = std::max(strips_in_use_, channel + 1);
    strips_[channel].play(event);
}

void Band::set_tempo(const Tempo& tempo) {
    context_.clock.set(tempo, context_.now);
    for (ChannelStrip& strip : std::span(strips_).first(strips_in_use_)) {
        strip.set_tempo(tempo);
    }
    if (room_) {
        room_->set_tempo(tempo);
    }
    if (stems_) {
        stems_->set_tempo(tempo);
    }
}

ProgramError Band::fault() {
    if (failed_ == nullptr) {
        throw std::logic_error("there is no failed render to explain");
    }
    return failed_->fault_after(context_.now);
}

std::size_t Band::sounding_notes() const {
    std::size_t count = 0;
    for (const ChannelStrip& strip : std::span(strips_).first(strips_in_use_)) {
        count += strip.sounding_notes();
    }
    return count;
}

std::optional<Frame> Band::memory_frames() const {
    Frame longest = 0;
    for (const ChannelStrip& strip : std::span(strips_).first(strips_in_use_)) {
        longest = std::max(longest, strip.memory_frames());
    }
    return longest + (room_ ? room_->memory_frames().value_or(0) : 0);
}

void Band::take_deliveries() {
    for (Delivery arrival; loader_.take(arrival);) {
        strips_[arrival.channel].receive(arrival);
    }
    if (!loader_.options().is_open_ended) {
        return;
    }
    for (ScoreEvent event; events_.try_dequeue(event);) {
        play(event);
    }
    for (ChannelStrip& strip : std::span(strips_).first(strips_in_use_)) {
        strip.run_errands();
    }
}

bool Band::render_block(InputChannels /*input*/, OutputChannels output, std::size_t frames,
                        double* /*probe*/) {
    take_deliveries();
    while (frames > 0) {
        const std::size_t count = std::min<Frame>(frames, frames_to_grid(context_.now));
        if (!mix(count)) {
            return false;
        }
        limiter_.process(mix_, output, count);
        if (stems_) {
            stems_->end(room_gain_, std::span(limiter_.gains()).first(count));
        }
        context_.now += count;
        output = skip_frames(output, count);
        frames -= count;
    }
    return true;
}

bool Band::mix(std::size_t frames) {
    mix_.clear(frames);
    room_input_.clear(frames);
    if (stems_) {
        stems_->begin(frames);
    }
    for (std::size_t channel = 0; channel < strips_in_use_; ++channel) {
        if (!strips_[channel].is_awake()) {
            continue;
        }
        if (Part* const part = strips_[channel].render(sound_, sent_, frames)) {
            failed_ = &part->synth();
            return false;
        }
        mix_into(mix_.output(), sound_.input(), frames);
        mix_into(room_input_.output(), sent_.input(), frames);
        if (stems_) {
            stems_->add(channel, sound_, sent_, frames);
        }
    }
    if (room_) {
        if (!render_stereo(*room_, room_input_.input(), sound_, frames)) {
            failed_ = &*room_;
            return false;
        }
        mix_into(mix_.output(), sound_.input(), frames, room_gain_);
    }
    return true;
}

} // namespace rondo
