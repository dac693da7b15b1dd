#include "studio/sound/music.hpp"

#include "midi/midi_score.hpp"
#include "reading/input_file.hpp"
#include "synth/notes.hpp"

namespace rondo {

void Music::play_on(Transport& transport) {
    transport_ = &transport;
    transport.set_looping(loops_);
}

void Music::choose_phrase() {
    choose(default_phrase(), phrase_name);
}

void Music::open_midi_file(const std::filesystem::path& path) {
    open_midi(path.filename(), read_bytes(path, FileKind::midi));
}

void Music::open_midi(const std::string& name, std::string_view bytes) {
    MidiScore read = score_of(parse_midi_file(name, bytes), {});
    for (std::string& warning : read.warnings) {
        notices_.warn(std::move(warning));
    }
    choose(std::move(read.score), name);
}

void Music::choose(Score score, std::string name) {
    stop();
    score_ = std::make_shared<const Score>(std::move(score));
    name_ = std::move(name);
}

void Music::play_or_pause() {
    if (is_playing()) {
        pause();
    } else {
        transport_->play(score_, paused_at_ < score_->seconds ? paused_at_ : 0);
        paused_at_ = 0;
    }
}

void Music::pause() {
    paused_at_ = seconds();
    transport_->stop();
}

void Music::stop() {
    paused_at_ = 0;
    transport_->stop();
}

void Music::seek(double seconds) {
    if (is_playing()) {
        transport_->play(score_, seconds);
    } else {
        paused_at_ = seconds;
    }
}

void Music::set_looping(bool loops) {
    loops_ = loops;
    transport_->set_looping(loops);
}

double Music::seconds() const {
    return is_playing() ? transport_->seconds() : paused_at_;
}

} // namespace rondo
