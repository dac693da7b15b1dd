#include "studio/studio.hpp"

#include "reading/number.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

using namespace std::chrono_literals;

constexpr auto typing_pause = 120ms; // so that a half-typed number is seldom heard
constexpr std::size_t most_recent_files = 8;

std::vector<KnobSetting> settings_of(const std::vector<KnobState>& states) {
    std::vector<KnobSetting> settings;
    settings.reserve(states.size());
    for (const KnobState& state : states) {
        settings.push_back({state.knob.name, state.value});
    }
    return settings;
}

/// A typed value stays as it is. A turned one loses the digits that no hand could have meant.
double for_the_text(const KnobState& state) {
    constexpr int most_typed_digits = 9;
    constexpr double finest_turn = 1e-4;
    const auto rounded = [&](int digits) {
        const std::string text = fmt::format("{:.{}g}", state.value, digits);
        return std::clamp(read_number<double>(text).value_or(state.value), state.knob.lowest,
                          state.knob.highest);
    };
    if (rounded(most_typed_digits) != state.value) {
        for (int digits = 1; digits <= most_typed_digits; ++digits) {
            if (std::fabs(turn_of(state.knob, rounded(digits)) - turn_of(state.knob, state.value)) <
                finest_turn) {
                return rounded(digits);
            }
        }
    }
    return state.value;
}

} // namespace

Studio::Studio(std::function<void()> wake)
    : inbox(std::move(wake)), workspace(xdg_folder("XDG_STATE_HOME", ".local/state"), notices),
      keyboard([this](const ScoreEvent& event) {
          sound_->remote().send(event);
          if (event.kind == ScoreEvent::Kind::note_on) {
              hear_note(event.freq);
          }
      }),
      settings_path_(xdg_folder("XDG_CONFIG_HOME", ".config") / "settings.json"),
      compiler_(inbox, [this](CompileOutcome outcome) { take_outcome(std::move(outcome)); }) {
    settings = load_settings(settings_path_, notices);
    saved_settings_ = settings;
    reopen_sound();
    music.choose_phrase();
}

Studio::~Studio() {
    midi_.reset();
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
    sound_->set_volume(settings.volume_db);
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
        saved_settings_ = settings;
        attempt([&] { save_settings(settings_path_, settings); });
    }
}

void Studio::open_shipped(const CatalogEntry& entry) {
    workspace.open_text(std::string(entry.text), entry.title(),
                        entry.shelf == Shelf::series ? patch::ProgramKind::series
                                                     : patch::ProgramKind::signal);
}

void Studio::open_file(const std::filesystem::path& path) {
    workspace.open_file(path);
    remember_file();
}

void Studio::save(const std::filesystem::path& path) {
    const bool has_moved = workspace.path() != path;
    workspace.save(path);
    remember_file();
    if (has_moved) { // its imports are now found elsewhere
        compile_due_ = Clock::now();
    }
}

void Studio::listen(Listening way) {
    const std::string text = patch_of_series(workspace.source(), workspace.series_form(), way);
    const bool has_own_work = workspace.is_modified();
    workspace.open_text(has_own_work ? "" : text, untitled, patch::ProgramKind::signal);
    if (has_own_work) {
        workspace.document.type(0, 0, text);
        workspace.document.end_typing();
    }
    plays_when_compiled_ = true;
}

void Studio::remember_file() {
    std::vector<std::string>& recent = settings.recent_files;
    std::erase(recent, workspace.path().string());
    recent.insert(recent.begin(), workspace.path());
    recent.resize(std::min(recent.size(), most_recent_files));
}

void Studio::attend(Attention attention) {
    if (!workspace.is_series() && (attention.probed_name != attention_.probed_name ||
                                   attention.text_with_knob != attention_.text_with_knob)) {
        compile_due_ = Clock::now();
    }
    if (attention.text_with_knob && attention.dragged_value != attention_.dragged_value) {
        move_knob(std::string(dragged_knob), attention.dragged_value);
    }
    attention_ = std::move(attention);
}

void Studio::follow_document() {
    const std::uint64_t meaning = workspace.document.meaning_revision();
    if (std::exchange(opening_seen_, workspace.openings()) != workspace.openings()) {
        ++sounds_begun_;
        attention_ = {};
        outcome_ = {};
        knobs_to_restore_.clear();
        series.cancel();
        analysis.clear();
        if (workspace.is_series()) {
            music.stop();
        }
        compile_due_ = Clock::now();
    } else if (meaning != meaning_seen_ && !attention_.text_with_knob) {
        compile_due_ = Clock::now() + typing_pause;
    }
    meaning_seen_ = meaning;
    if (compile_due_ && Clock::now() >= *compile_due_) {
        compile_due_.reset();
        compile();
    }
    const std::optional<Diagnostic>& fault = series.error();
    if (workspace.is_series() && fault.has_value() == outcome_.errors.empty()) {
        outcome_.errors.assign(fault ? 1 : 0, fault.value_or(Diagnostic{}));
        mark_faults();
    }
}

void Studio::compile() {
    CompileRequest request{workspace.source(), sound_->compile_options(), sounds_begun_,
                           attention_.text_with_knob};
    if (workspace.is_series()) {
        outcome_.errors.clear();
        mark_faults();
        Source program = std::exchange(request.source, {});
        series.set_program(has_only_comments(program) ? Source{program.name, program.text + "\n0"}
                                                      : program);
        request.variant.reset();
    } else if (!attention_.probed_name.empty()) {
        request.options.probe = attention_.probe;
    }
    compiler_.submit(std::move(request), sound_->remote());
}

void Studio::take_outcome(CompileOutcome outcome) {
    sound_->shows_probe = outcome.has_probe;
    if (workspace.is_series()) {
        return;
    }
    outcome.is_instrument = outcome.errors.empty() ? outcome.is_instrument : outcome_.is_instrument;
    outcome_ = std::move(outcome);
    is_analysis_due_ = true;
    mark_faults();
    if (std::exchange(plays_when_compiled_, false) && outcome_.is_instrument) {
        music.stop();
        music.play_or_pause();
    }
    for (const KnobState& state : std::exchange(knobs_to_restore_, {})) {
        move_knob(state.knob.name, state.value);
    }
    if (attention_.text_with_knob) {
        move_knob(std::string(dragged_knob), attention_.dragged_value);
    }
}

/// It goes on while its panel is hidden, to flag unstable loops.
void Studio::follow_analysis() {
    if (std::exchange(is_analysis_due_, false) && !workspace.is_series()) {
        analysis::Question question{workspace.source(), static_cast<double>(sound_->rate()),
                                    latest_note_hz_};
        question.knobs = settings_of(knobs());
        question.at = attended_name().empty() ? std::nullopt : std::optional(attention_.probe);
        analysis.ask(std::move(question));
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
    workspace.document.set_faults(faults_);
}

void Studio::hear_note(double hz) {
    const bool is_shown = settings.layout.shows_analysis && settings.layout.shows_scopes;
    is_analysis_due_ |= std::exchange(latest_note_hz_, hz) != hz && is_shown;
}

void Studio::reopen_sound() {
    midi_.reset();
    if (sound_) {
        keyboard.lift_all();
        knobs_to_restore_ = knobs_to_restore_.empty() ? knobs() : knobs_to_restore_;
        music.pause();
        attempt([&] { sound_->finish_recording(); });
        sound_.reset(); // the device may be the same
    }
    sound_ = std::make_unique<Sound>(settings.device, notices);
    music.play_on(sound_->transport());
    ++sounds_begun_;
    compile_due_ = Clock::now();
    reopen_midi();
}

void Studio::reopen_midi() {
    midi_.reset();
    midi_keys_.clear();
    if (!settings.midi_port) {
        return;
    }
    // Notes go straight to the synth, so that they never wait for the window.
    const auto sink = [this, remote = sound_->remote()](const ScoreEvent& event) mutable {
        remote.send(event);
        inbox.post([this, event] { hear_midi(event); });
    };
    attempt([&] {
        midi_ = std::make_unique<LiveMidi>(
            LiveMidiOptions{.ports = *settings.midi_port,
                            .expects_port = !settings.midi_port->empty()},
            sink, notices);
    });
}

void Studio::hear_midi(const ScoreEvent& event) {
    if (event.kind == ScoreEvent::Kind::note_on) {
        hear_note(event.freq);
        midi_keys_[event.note] =
            static_cast<int>(std::lround(69 + 12 * std::log2(event.freq / 440)));
    } else if (event.kind == ScoreEvent::Kind::note_off) {
        midi_keys_.erase(event.note);
    } else if (event.kind == ScoreEvent::Kind::controller) {
        if (!learning_knob.empty() && event.controller != pressure_controller) {
            settings.learned[std::exchange(learning_knob, {})] = event.controller;
        }
        for (const KnobState& state : knobs()) {
            const auto learned = settings.learned.find(state.knob.name);
            if (learned != settings.learned.end() && learned->second == event.controller) {
                move_knob(state.knob.name, knob_value_at(state.knob, event.value));
            }
        }
    }
}

bool Studio::is_midi_key_down(int note) const {
    return std::ranges::any_of(midi_keys_, [note](const auto& key) { return key.second == note; });
}

void Studio::panic() {
    music.stop();
    keyboard.lift_all();
    midi_keys_.clear();
    sound_->remote().send({.kind = ScoreEvent::Kind::all_sound_off});
    // A fresh copy of the patch has no tails and no runaway loops.
    knobs_to_restore_ = knobs();
    ++sounds_begun_;
    compile_due_ = Clock::now();
}

std::vector<KnobState> Studio::knobs() const {
    const SynthRemote remote = sound_->remote();
    const std::vector<Knob> all = remote.knobs();
    const std::vector<double> values = remote.knob_values();
    std::vector<KnobState> states;
    for (std::size_t n = 0; n < std::min(all.size(), values.size()); ++n) {
        if (all[n].name != dragged_knob) {
            states.push_back({all[n], std::clamp(values[n], all[n].lowest, all[n].highest)});
        }
    }
    const std::string& text = workspace.document.text();
    std::ranges::stable_sort(
        states, {}, [&](const KnobState& state) { return text.find('"' + state.knob.name + '"'); });
    return states;
}

void Studio::move_knob(const std::string& name, double value) {
    try {
        sound_->remote().move_knob(name, value);
        is_analysis_due_ = true;
    } catch (const ProgramError&) { // NOLINT(bugprone-empty-catch): an edit has just taken it away
    }
}

void Studio::keep_as_default(const KnobState& state) {
    attempt([&] {
        const std::shared_ptr<const patch::Diagram> diagram = workspace.document.diagram();
        const auto block = std::ranges::find(diagram->blocks, state.knob.name, &patch::Block::knob);
        if (block == diagram->blocks.end()) {
            throw std::runtime_error(fmt::format(
                "`{}` is not a block of its own, so set its default in the text", state.knob.name));
        }
        workspace.document.set_number({}, block->id, 0, for_the_text(state));
    });
}

void Studio::export_audio(const std::filesystem::path& path, std::optional<double> seconds,
                          bool normalizes) {
    ExportRequest request{{.source = workspace.source(),
                           .score = music.score(),
                           .rate = sound_->rate(),
                           .seconds = seconds},
                          path,
                          normalizes};
    request.sound.threads =
        std::max(std::thread::hardware_concurrency(), 2U) - 1; // one is the live sound's
    request.sound.knobs = settings_of(knobs());
    running_export = std::make_unique<AudioExport>(std::move(request), notices);
}

} // namespace rondo
