#include "studio/studio.hpp"

#include "language/syntax/lexer.hpp"
#include "studio/app_wording.hpp"

#include <algorithm>

namespace rondo {
namespace {

using namespace std::chrono_literals;

constexpr auto typing_pause = 120ms; // so that a half-typed number is seldom heard
constexpr std::size_t most_recent_files = 8;

} // namespace

Studio::Studio(std::function<void()> wake)
    : inbox(std::move(wake)), workspace(state_folder(), notices),
      keyboard([this](const ScoreEvent& event) {
          if (event.kind == ScoreEvent::Kind::note_on) {
              hear_note(event.freq);
          }
          sound_->host.processor().send(event);
      }),
      settings_path_(settings_file()), compiler_(inbox, mute_, [this](CompileOutcome outcome) {
          take_outcome(std::move(outcome));
      }) {
    settings = load_settings(settings_path_, notices);
    saved_settings_ = settings;
    recover_recordings(state_folder(), notices);
    reopen_sound();
    music.choose_phrase();
}

Studio::~Studio() {
    workspace.protect();
    attempt([&] { sound_->finish_recording(); });
    save_changed_settings();
}

bool Studio::attempt(const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const ProgramError& error) {
        notices.post(Notice::Kind::error, error.diagnostics().front());
    } catch (const std::exception& error) {
        notices.post(Notice::Kind::error, {{}, error.what()});
    }
    return false;
}

bool Studio::update() {
    const std::uint64_t revision = workspace.document.revision();
    const bool has_news = inbox.run_posted();
    turn_learned_knobs();
    sound_->set_volume(settings.volume_db);
    music.set_tempo(settings.bpm);
    sound_->poll();
    workspace.poll();
    follow_document();
    follow_analysis();
    if (running_export && running_export->is_done()) {
        running_export.reset();
    }
    if (Clock::now() - settings_saved_at_ > 1s) {
        save_changed_settings();
    }
    return has_news || revision != workspace.document.revision();
}

void Studio::save_changed_settings() {
    settings_saved_at_ = Clock::now();
    if (settings != saved_settings_) {
        attempt([&] {
            save_settings(settings_path_, settings, std::exchange(saved_settings_, settings));
        });
    }
}

void Studio::open_shipped(const CatalogEntry& entry) {
    workspace.open_text(std::string(entry.text), entry.title(),
                        entry.shelf == Shelf::series ? patcher::ProgramKind::series
                                                     : patcher::ProgramKind::signal);
}

void Studio::open_file(const std::filesystem::path& path) {
    if (!workspace.recover(std::filesystem::absolute(path).lexically_normal())) {
        workspace.open_file(path);
    }
    remember_file();
}

void Studio::add_sound_file(const std::filesystem::path& path) {
    if (workspace.is_series()) {
        throw std::runtime_error("A series cannot use a sound file. Open a patch first.");
    }
    // A sound in or under the patch's folder can then be moved with it.
    const std::string near = path.lexically_relative(workspace.path().parent_path());
    const std::string name = near.empty() || near.starts_with("..") ? path.string() : near;
    const std::string equation = "sound = soundFile \"" + name + "\"";
    const Source source{"sound", equation};
    const std::vector<Token> tokens = tokenize(source);
    if (tokens.size() != 5 || tokens[3].content != name) {
        throw std::runtime_error("A patch cannot name this file. Take the quotation marks and line "
                                 "breaks out of its path.");
    }
    workspace.document.paste({}, equation, {});
}

void Studio::save(const std::filesystem::path& path) {
    const bool has_moved = workspace.path() != path;
    workspace.save(path);
    remember_file();
    if (has_moved) { // its imports are now found elsewhere
        compile_due_ = Clock::now();
    }
}

void Studio::listen(Sonification way) {
    if (std::ranges::any_of(series.terms(),
                            [](const ShownTerm& term) { return term.exact.size() > 1; })) {
        throw std::runtime_error(
            "A series in two variables has polynomials for terms, and a sound "
            "needs numbers. Give `y` a value first, with a line such as `y = 1/2`.");
    }
    workspace.derive("listen as", patch_of_series(workspace.source(), workspace.series_form(), way),
                     untitled, patcher::ProgramKind::signal, workspace.is_modified());
    plays_when_compiled_ = workspace.openings();
}

void Studio::remember_file() {
    std::vector<std::string>& recent = settings.recent_files;
    std::erase(recent, workspace.path().string());
    recent.insert(recent.begin(), workspace.path());
    recent.resize(std::min(recent.size(), most_recent_files));
}

void Studio::select(Selection selection) {
    if (!workspace.is_series() && (selection.probed_name != selection_.probed_name ||
                                   selection.text_with_knob != selection_.text_with_knob)) {
        compile_due_ = Clock::now();
    }
    const bool has_moved = selection.dragged_value != selection_.dragged_value;
    selection_ = std::move(selection);
    if (has_moved) {
        move_dragged_number();
    }
}

void Studio::move_dragged_number() {
    try {
        if (selection_.text_with_knob) {
            sound_->remote().move_knob(dragged_knob, selection_.dragged_value);
        }
    } catch (const ProgramError&) { // NOLINT(bugprone-empty-catch): it has not compiled yet
    }
}

void Studio::follow_document() {
    const std::uint64_t meaning = workspace.document.meaning_revision();
    if (std::exchange(opening_seen_, workspace.openings()) != workspace.openings()) {
        ++sounds_begun_;
        selection_ = {};
        outcome_ = {};
        sound_watcher_.reset();
        knobs_.forget();
        start_ =
            plays_when_compiled_ == workspace.openings() ? Start::at_once : Start::unless_effect;
        series.cancel();
        analysis.clear();
        if (workspace.is_series()) {
            music.stop();
        }
        compile_due_ = Clock::now();
    } else if (meaning != meaning_seen_ && !selection_.text_with_knob) {
        compile_due_ = Clock::now() + typing_pause;
    }
    meaning_seen_ = meaning;
    if (sound_watcher_ && sound_watcher_->wait(0ms)) {
        compile_due_ = Clock::now();
    }
    if (compile_due_ && Clock::now() >= *compile_due_) {
        compile_due_.reset();
        compile();
    }
    const std::optional<Diagnostic>& fault = series.error();
    if (workspace.is_series() && (fault.has_value() == outcome_.errors.empty() ||
                                  series.warnings().size() != outcome_.warnings.size())) {
        outcome_.warnings = series.warnings();
        outcome_.errors.assign(fault ? 1 : 0, fault.value_or(Diagnostic{}));
        mark_faults();
    }
}

void Studio::compile() {
    CompileRequest request{workspace.source(), sound_->host.renderer().compile_options(),
                           sounds_begun_, selection_.text_with_knob, start_};
    if (workspace.is_series()) {
        outcome_.errors.clear();
        outcome_.warnings.clear();
        mark_faults();
        Source program = std::exchange(request.source, {});
        series.set_program(has_only_comments(program) ? Source{program.name, program.text + "\n0"}
                                                      : program);
        request.variant.reset();
    } else if (!selection_.probed_name.empty()) {
        request.options.probe = selection_.probe;
    }
    knobs_.note_compiling();
    compiler_.submit(std::move(request), sound_->remote());
}

void Studio::take_outcome(CompileOutcome outcome) {
    sound_->shows_probe = outcome.has_probe;
    if (workspace.is_series() || opening_seen_ != workspace.openings()) {
        return;
    }
    outcome.is_instrument = outcome.errors.empty() ? outcome.is_instrument : outcome_.is_instrument;
    outcome.presets = outcome.errors.empty() ? outcome.presets : outcome_.presets;
    outcome.voicing = outcome.errors.empty() ? outcome.voicing : outcome_.voicing;
    outcome_ = std::move(outcome);
    for (const std::filesystem::path& file : outcome_.sound_files) {
        (sound_watcher_ ? *sound_watcher_ : sound_watcher_.emplace()).watch(file);
    }
    is_analysis_due_ = true;
    mark_faults();
    if (!outcome_.errors.empty()) {
        return;
    }
    start_ = Start::as_before;
    if (std::exchange(plays_when_compiled_, 0) == workspace.openings() && outcome_.is_instrument) {
        music.stop();
        music.play_or_pause();
    }
    knobs_.follow_compiled(sound_->remote());
    move_dragged_number();
}

/// It goes on while its panel is hidden, to flag unstable loops.
void Studio::follow_analysis() {
    is_analysis_due_ |=
        !is_compiling() && music.score().tempo_map.empty() && music.bpm() != analysed_bpm_;
    if (std::exchange(is_analysis_due_, false) && !workspace.is_series()) {
        analysis::Request request{workspace.source(), static_cast<double>(sound_->rate()),
                                  latest_note_hz_};
        request.at = selected_name().empty() ? std::nullopt : std::optional(selection_.probe);
        request.bpm = analysed_bpm_ = music.bpm();
        analysis.ask(std::move(request));
    }
    if (std::exchange(analysis_seen_, analysis.answers()) != analysis.answers()) {
        mark_faults();
    }
}

void Studio::mark_faults() {
    faults_ = outcome_.errors;
    faults_.insert(faults_.end(), outcome_.warnings.begin(), outcome_.warnings.end());
    if (analysis.transfer && outcome_.errors.empty()) {
        faults_.insert(faults_.end(), analysis.transfer->unstable_loops.begin(),
                       analysis.transfer->unstable_loops.end());
    }
    for (Diagnostic& fault : faults_) {
        fault = in_app_words(std::move(fault));
    }
    workspace.document.set_faults(faults_);
}

void Studio::hear_note(double hz) {
    const bool is_shown = settings.layout.shows_analysis && settings.layout.shows_scopes;
    is_analysis_due_ |= std::exchange(latest_note_hz_, hz) != hz && is_shown;
}

void Studio::reopen_sound() {
    if (sound_) {
        keyboard.lift_all();
        music.pause();
        attempt([&] { sound_->finish_recording(); });
        sound_.reset(); // the device may be the same
    }
    sound_ = std::make_unique<AudioSession>(settings, mute_, notices);
    music.attach(sound_->host.renderer().sequencer());
    ++sounds_begun_;
    compile_due_ = Clock::now();
    midi_keys_.clear();
    if (const std::optional<std::string>& port = settings.midi_port) {
        attempt([&] {
            sound_->host.open_midi(*port, !port->empty(), {ChannelSet().set()},
                                   [this](const ScoreEvent& event) {
                                       inbox.post([this, event] { hear_midi(event); });
                                   });
        });
    }
}

void Studio::hear_midi(const ScoreEvent& event) {
    if (event.kind == ScoreEvent::Kind::note_on) {
        hear_note(event.freq);
        midi_keys_[event.note] =
            static_cast<int>(std::lround(69 + 12 * std::log2(event.freq / 440)));
    } else if (event.kind == ScoreEvent::Kind::note_off) {
        midi_keys_.erase(event.note);
    } else if (event.kind == ScoreEvent::Kind::controller) {
        if (!learning_knob.empty() && event.controller < pressure_controller) {
            settings.learned[std::exchange(learning_knob, {})] = event.controller;
        }
        moved_controllers_[event.controller] = event.value;
    }
}

void Studio::turn_learned_knobs() {
    for (const auto& [controller, turn] : std::exchange(moved_controllers_, {})) {
        for (const KnobState& state : knobs()) {
            const auto learned = settings.learned.find(state.knob.name);
            if (learned != settings.learned.end() && learned->second == controller) {
                move_knob(state.knob.name, knob_value_at(state.knob, turn));
            }
        }
    }
}

bool Studio::is_midi_key_down(int note) const {
    return std::ranges::any_of(midi_keys_, [note](const auto& key) { return key.second == note; });
}

void Studio::panic() {
    follow_document();
    music.stop();
    keyboard.lift_all();
    midi_keys_.clear();
    sound_->remote().send({.kind = ScoreEvent::Kind::all_sound_off});
    start_ = Start::as_before;
    plays_when_compiled_ = 0;
    restart();
    mute_.is_on = true;
}

/// A fresh copy of the patch has no tails and no runaway loops.
void Studio::restart() {
    ++sounds_begun_;
    compile_due_.reset();
    compile();
}

bool Studio::is_playing() const {
    return outcome_.is_instrument ? music.is_playing() : !is_muted() || start_ == Start::at_once;
}

void Studio::play_or_pause() {
    follow_document();
    if (workspace.is_series()) {
        return;
    }
    if (start_ == Start::unless_effect && outcome_.errors.empty()) { // it is still being opened
        plays_when_compiled_ = workspace.openings();
        start_ = Start::at_once;
        restart();
        return;
    }
    const bool starts = !is_playing();
    if (music.is_playing() != starts) {
        music.play_or_pause();
    }
    if (outcome_.is_instrument) {
        mute_.is_on = mute_.is_on && !starts;
    } else {
        start_ = starts ? Start::at_once : Start::as_before;
        mute_.is_on = true;
        restart();
    }
}

void Studio::edit_knobs(const std::function<bool()>& edit) {
    if (opening_seen_ != workspace.openings()) { // they are the knobs of the last document
        return;
    }
    const bool is_heard_as_written =
        meaning_seen_ == workspace.document.meaning_revision() && outcome_.errors.empty();
    if (edit() && is_heard_as_written) {
        meaning_seen_ = workspace.document.meaning_revision();
    }
    is_analysis_due_ = true;
}

void Studio::move_knob(const std::string& name, double value, bool is_held) {
    edit_knobs([&] {
        knobs_.turn(sound_->remote(), name, value, is_held);
        return true;
    });
}

void Studio::choose_preset(const Preset& preset) {
    workspace.document.end_typing();
    edit_knobs([&] { return knobs_.choose(sound_->remote(), preset); });
    workspace.document.end_typing();
}

void Studio::separate_knob(const KnobState& state) {
    workspace.document.end_typing();
    edit_knobs([&] {
        for (const std::string& part : state.knob.shared_by) {
            knobs_.separate(state.knob, part, state.value);
        }
        return false;
    });
    workspace.document.end_typing();
}

void Studio::export_audio(const std::filesystem::path& path, std::optional<double> seconds,
                          bool normalizes) {
    ExportRequest request{{.source = workspace.source(),
                           .score = music.score(),
                           .bpm = settings.bpm,
                           .rate = sound_->rate(),
                           .seconds = seconds},
                          path,
                          normalizes};
    request.sound.threads =
        std::max(std::thread::hardware_concurrency(), 2U) - 1; // one is the live sound's
    running_export = std::make_unique<AudioExport>(std::move(request), notices);
}

} // namespace rondo
