#include "band/part_loader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

namespace rondo {
namespace {

/// A generous guess at the time that compiling takes while the song plays.
constexpr double seconds_an_instrument = 0.6;
constexpr std::size_t most_compilers = 8;
constexpr std::chrono::milliseconds stop_check_period{20};

/// An error with no place of its own, such as an unknown knob, is the fault of the map's line.
ProgramError placed_at(const Place& line, const ProgramError& error) {
    std::vector<Diagnostic> diagnostics = error.diagnostics();
    for (Diagnostic& diagnostic : diagnostics) {
        diagnostic.place = diagnostic.place.line == 0 ? line : diagnostic.place;
    }
    return ProgramError(std::move(diagnostics));
}

Diagnostic diagnostic_of(const std::exception& error) {
    const auto* in_program = dynamic_cast<const ProgramError*>(&error);
    return in_program != nullptr ? in_program->diagnostics().front() : Diagnostic{{}, error.what()};
}

void check_role(const CompiledPatch& patch, const BandInstrument& line, bool is_room) {
    if (is_room && (patch.is_instrument || !patch.reads_input)) {
        throw ProgramError(Diagnostic{
            line.place, fmt::format("`{}` is no effect, so it cannot be the room", line.name),
            "a room reads `input`, and none of `freq`, `vel` and `gate`"});
    }
    if (!is_room && !patch.is_instrument) {
        throw ProgramError(Diagnostic{
            line.place, fmt::format("`{}` plays no notes, so it cannot be a part", line.name),
            "an instrument reads `freq`, `vel` or `gate`"});
    }
}

} // namespace

PartLoader::PartLoader(BandOptions options)
    : options_(std::move(options)), compiled_(options_.setup.map.instruments().size()) {
    if (options_.compile.score != nullptr) {
        plan_ = plan_parts(*std::exchange(options_.compile.score, nullptr), options_.setup.map);
    }
    complete_plan();
    is_done_.resize(plan_.size());
    failures_.resize(plan_.size());

    const std::size_t cores =
        options_.synth.is_live ? std::thread::hardware_concurrency() : options_.compile.threads;
    for (std::size_t n = 0; n < std::clamp<std::size_t>(cores, 1, most_compilers); ++n) {
        // Only one goes on beside the audio thread.
        threads_.emplace_back(
            [this, n](const std::stop_token& stop) { work_through_plan(stop, n == 0); });
    }
    if (options_.is_open_ended) {
        threads_.emplace_back(std::bind_front(&PartLoader::serve, this));
    }
}

PartLoader::~PartLoader() {
    for (std::jthread& thread : threads_) {
        thread.request_stop();
    }
}

void PartLoader::complete_plan() {
    const BandMap& map = options_.setup.map;
    if (options_.is_open_ended) { // what a player is likely to try first
        std::set<std::size_t> channels{0, 9};
        for (const auto& [channel, instrument] : map.assigned()) {
            channels.insert(channel);
        }
        for (const std::size_t channel : channels) {
            const std::size_t instrument = map.instrument_for(channel, first_program(channel));
            auto known = std::ranges::find(plan_, instrument, &PlannedInstrument::instrument);
            known = known != plan_.end() ? known : plan_.insert(plan_.begin(), {instrument});
            if (std::ranges::count(known->channels, channel) == 0) {
                known->channels.push_back(channel);
            }
        }
    }
    if (const std::optional<std::size_t> room = map.room()) {
        plan_.insert(plan_.begin(), {*room});
    }
    // A fault in a user's patch is better told before the music starts.
    std::ranges::stable_partition(plan_, [&](const PlannedInstrument& planned) {
        return planned.channels.empty() || map.instruments()[planned.instrument].is_from_user;
    });
    for (std::size_t n = 0; n < plan_.size(); ++n) {
        for (const std::size_t channel : plan_[n].channels) {
            planned_.emplace(channel, plan_[n].instrument);
        }
        const bool must_be_first =
            !options_.synth.is_live || map.instruments()[plan_[n].instrument].is_from_user;
        const auto in_time = static_cast<std::size_t>(plan_[n].first_note / seconds_an_instrument);
        needed_to_start_ =
            std::max(needed_to_start_, n + 1 - (must_be_first ? 0 : std::min(in_time, n + 1)));
    }
}

void PartLoader::work_through_plan(const std::stop_token& stop, bool goes_on_after_start) {
    std::unique_lock lock(mutex_);
    while (!stop.stop_requested() &&
           next_ < (goes_on_after_start ? plan_.size() : needed_to_start_)) {
        const std::size_t place = next_++;
        const PlannedInstrument& planned = plan_[place];
        const Score* const score = options_.is_open_ended ? nullptr : &planned.score;
        lock.unlock();
        try {
            if (planned.channels.empty()) {
                make_room();
            }
            for (const std::size_t channel : planned.channels) {
                deliver(channel, planned.instrument, score);
            }
            lock.lock();
        } catch (const std::exception& error) {
            lock.lock();
            failures_[place] = std::current_exception();
            errors_.push_back(diagnostic_of(error));
        }
        is_done_[place] = true;
        progress_.notify_all();
    }
}

void PartLoader::serve(const std::stop_token& stop) {
    for (Delivery errand; !stop.stop_requested();) {
        if (!errands_.wait_dequeue_timed(errand, stop_check_period)) {
            continue;
        }
        if (errand.part != nullptr) {
            std::list<Part> finished; // freed once the lock is released
            const std::scoped_lock lock(mutex_);
            finished.splice(
                finished.end(), parts_,
                std::ranges::find(parts_, errand.part, [](Part& part) { return &part; }));
            continue;
        }
        try {
            deliver(errand.channel, errand.instrument, nullptr);
        } catch (const std::exception& error) {
            const std::scoped_lock lock(mutex_);
            errors_.push_back(diagnostic_of(error));
            arrivals_.enqueue(errand);
        }
    }
}

CompiledPatch PartLoader::compile(std::size_t instrument, const Score* score) {
    const BandInstrument& line = options_.setup.map.instruments()[instrument];
    const bool is_room = instrument == options_.setup.map.room();
    CompileOptions options = options_.compile;
    options.input_channels = is_room ? 2 : 0;
    options.threads = 1;
    options.score = score;
    options.knobs = line.knobs;
    options.is_preset = true;
    options.unsent = is_room ? ControllerSet().set() : mixer_controllers();
    options.voicing = line.plays_drums ? VoicingChoice() : options.voicing;
    CompiledPatch patch = compile_patch(line.source, options);
    check_role(patch, line, is_room);
    if (line.is_from_user) {
        const std::scoped_lock lock(mutex_);
        std::ranges::copy(patch.warnings, std::back_inserter(warnings_));
    }
    return patch;
}

Synth PartLoader::make_synth(std::size_t instrument, std::size_t channel, const Score* score) {
    SynthOptions options = options_.synth;
    options.seed += 0x9E3779B97F4A7C15 * channel; // or parts in unison would share their noise
    options.voice_limit = options.voice_limit.value_or(live_voice_limit);
    try {
        Compiled& compiled = compiled_[instrument];
        const std::scoped_lock lock(compiled.mutex);
        if (!compiled.patch) {
            compiled.patch = compile(instrument, score);
        }
        std::optional<CompiledPatch> copy = compiled.patch->copy();
        return {std::move(*(copy ? std::move(copy) : std::exchange(compiled.patch, std::nullopt))),
                options};
    } catch (const ProgramError& error) {
        throw placed_at(options_.setup.map.instruments()[instrument].place, error);
    }
}

void PartLoader::deliver(std::size_t channel, std::size_t instrument, const Score* score) {
    Synth synth = make_synth(instrument, channel, score);
    const double gain = options_.setup.map.gain_of(channel, instrument);
    const std::scoped_lock lock(mutex_);
    arrivals_.enqueue(
        {channel, instrument, &parts_.emplace_back(instrument, gain, std::move(synth))});
}

std::optional<Synth> PartLoader::make_room() {
    const std::optional<std::size_t> room = options_.setup.map.room();
    return room ? std::optional(make_synth(*room, 0, nullptr)) : std::nullopt;
}

void PartLoader::wait_for_start() {
    std::unique_lock lock(mutex_);
    for (std::size_t place = 0; place < needed_to_start_; ++place) {
        progress_.wait(lock, [&] { return static_cast<bool>(is_done_[place]); });
        if (failures_[place]) {
            std::rethrow_exception(failures_[place]);
        }
    }
}

void PartLoader::wait_for_all() {
    std::unique_lock lock(mutex_);
    progress_.wait(lock, [&] { return std::ranges::count(is_done_, false) == 0; });
    for (const Part& part : parts_) {
        part.synth().patch().wait_for_ramps();
    }
}

std::vector<Diagnostic> PartLoader::warnings() const {
    const std::scoped_lock lock(mutex_);
    return warnings_;
}

std::vector<Diagnostic> PartLoader::collect() {
    const std::scoped_lock lock(mutex_);
    std::vector<Diagnostic> reports = std::exchange(errors_, {});
    for (const Part& part : parts_) {
        std::ranges::move(part.synth().remote().collect(), std::back_inserter(reports));
    }
    return reports;
}

} // namespace rondo
