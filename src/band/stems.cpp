#include "band/stems.hpp"

#include <fmt/core.h>

namespace rondo {

Stems::Stems(PartLoader& loader, std::size_t latency) : latency_(latency) {
    for (const PlannedInstrument& planned : loader.plan()) {
        const std::string& patch =
            loader.options().setup.map.instruments()[planned.instrument].name;
        for (const std::size_t channel : planned.channels) {
            if (!stems_.contains(channel)) {
                stems_.emplace(
                    channel, Stem{fmt::format("{:02}-{}", channel + 1, patch), loader.make_room()});
            }
        }
    }
}

std::vector<std::string> Stems::names() const {
    std::vector<std::string> names;
    names.reserve(stems_.size());
    for (const auto& [channel, stem] : stems_) {
        names.push_back(stem.name);
    }
    return names;
}

void Stems::set_tempo(const Tempo& tempo) {
    for (auto& [channel, stem] : stems_) {
        if (stem.room) {
            stem.room->set_tempo(tempo);
        }
    }
}

void Stems::begin(std::size_t frames) {
    for (auto& [channel, stem] : stems_) {
        stem.sound.clear(frames);
        stem.sent.clear(frames);
    }
}

void Stems::add(std::size_t channel, const StereoBlock& sound, const StereoBlock& sent,
                std::size_t frames) {
    Stem& stem = stems_.at(channel);
    mix_into(stem.sound.output(), sound.input(), frames);
    mix_into(stem.sent.output(), sent.input(), frames);
}

void Stems::end(double room_gain, std::span<const double> mix_gains) {
    for (auto& [channel, stem] : stems_) {
        if (stem.room && render_stereo(*stem.room, stem.sent.input(), wet_, mix_gains.size())) {
            mix_into(stem.sound.output(), wet_.input(), mix_gains.size(), room_gain);
        }
        for (std::size_t side = 0; side < 2; ++side) {
            std::deque<double>& waiting = stem.waiting.at(side);
            for (std::size_t frame = 0; frame < mix_gains.size(); ++frame) {
                waiting.push_back(stem.sound.sides.at(side).at(frame));
                if (waiting.size() > latency_) {
                    stem.kept.at(side).push_back(mix_gains[frame] * waiting.front());
                    waiting.pop_front();
                }
            }
        }
    }
}

void Stems::take(std::size_t stem, OutputChannels output, std::size_t frames) {
    for (std::size_t side = 0; side < 2; ++side) {
        std::deque<double>& kept =
            std::next(stems_.begin(), static_cast<std::ptrdiff_t>(stem))->second.kept.at(side);
        const auto last = kept.begin() + static_cast<std::ptrdiff_t>(frames);
        std::copy(kept.begin(), last, output.at(side));
        kept.erase(kept.begin(), last);
    }
}

} // namespace rondo
