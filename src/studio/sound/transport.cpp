#include "studio/sound/transport.hpp"

#include "midi/midi_score.hpp"
#include "reading/input_file.hpp"
#include "synth/notes.hpp"

#include <algorithm>
#include <utility>

namespace rondo {

void Transport::attach(Sequencer& sequencer) {
    sequencer_ = &sequencer;
    sequencer.set_looping(loops_);
    sequencer.set_tempo(bpm());
}

void Transport::choose_phrase() {
    choose(default_phrase(), phrase_name);
}

void Transport::open_midi_file(const std::filesystem::path& path) {
    open_midi(path.filename(), read_bytes(path, FileKind::midi));
}

void Transport::open_midi(const std::string& name, std::string_view bytes) {
    MidiScore read = score_of(parse_midi_file(name, bytes), {});
    for (std::string& warning : read.warnings) {
        notices_.warn(std::move(warning));
    }
    choose(std::move(read.score), name);
}

void Transport::choose(Score score, std::string name) {
    stop();
    score_ = std::make_shared<const Score>(std::move(score));
    name_ = std::move(name);
    sequencer_->set_tempo(bpm());
}

void Transport::play_or_pause() {
    if (is_playing()) {
        pause();
    } else {
        sequencer_->play(score_, paused_at_ < score_->seconds ? paused_at_ : 0);
        paused_at_ = 0;
    }
}

void Transport::pause() {
    paused_at_ = seconds();
    sequencer_->stop();
}

void Transport::stop() {
    paused_at_ = 0;
    sequencer_->stop();
}

void Transport::seek(double seconds) {
    if (is_playing()) {
        sequencer_->play(score_, seconds);
    } else {
        paused_at_ = seconds;
        sequencer_->set_tempo(bpm());
    }
}

void Transport::set_looping(bool loops) {
    loops_ = loops;
    sequencer_->set_looping(loops);
}

void Transport::set_tempo(double bpm) {
    if (std::exchange(own_bpm_, bpm) != bpm && score_->tempo_map.empty()) {
        sequencer_->set_tempo(bpm);
    }
}

double Transport::bpm() const {
    if (score_->tempo_map.empty()) {
        return own_bpm_;
    }
    const auto later =
        std::ranges::upper_bound(score_->tempo_map, seconds(), {}, &TempoChange::seconds);
    return std::clamp((later == score_->tempo_map.begin() ? later : later - 1)->bpm, lowest_bpm,
                      highest_bpm);
}

double Transport::seconds() const {
    return is_playing() ? sequencer_->seconds() : paused_at_;
}

} // namespace rondo
