#include "language/evaluation/imports.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

// In version 0.1 these won over the name of an imported file. A name that the library has gained
// since must not, or it would break the programs that import such a file.
constexpr std::string_view names_of_first_library =
    " abs acos adsr allpass asin asinh atan atanh average bandPass biquad cc ceiling chorus clamp"
    " comb combBank combWith compose concat concatMap const cos cosh crush cycle dcBlock delay"
    " delayBy delayCubic delayFrac delaySeconds delayTuned deriv derivX derivY diffuse div drop"
    " echo elapsed error even exp fall filter fix flip floor fm fmap foldl foldr follower frac"
    " freq fromDb fst gain gate head highPass highPass1 highShelf hiss id iir input int integral"
    " iterate ladder last left length lfo log lowPass lowPass1 lowShelf maclaurinTerms map max "
    "maximum metronome"
    " min minimum mix mod mode mono negate noise not notch noteHz null odd onePole onePoleLag"
    " otherwise pade pan param peak phasor pi pingPong pinkNoise plectrum poleAt poleForGain"
    " pressure product pulse ramp randomStream recip release repeat replicate rescale resonator"
    " reverb reverse revert right round sampleHold saturate saw scanl schroeder sdiff sequencer"
    " signum sin sinh sint sinusoid slew smooth snd sqrt square sr stateVariable stereo subtract"
    " sum tail take takeWhile tan tanh terms toHorner toMaclaurin transpose tremolo triangle vel"
    " vibrato wander wavefold waveguide widen x y zip zipWith ";

Thunk* own_equation(const Environment& frame, std::string_view name) {
    const auto found = frame.scope->find(name);
    return found == frame.scope->end() ? nullptr : frame.slots[found->second];
}

} // namespace

Environment* Imports::open(const Source& source, const Syntax& syntax, Environment* library) {
    modules_.read(source, syntax);
    root_.library = library;
    return frame_of_imports(syntax, modules_.direct(), root_);
}

Thunk* Imports::in_library(std::string_view name) const {
    return Evaluator::lookup({.span = {}, .name = name}, root_.library);
}

Environment* Imports::frame_of_imports(const Syntax& syntax,
                                       const std::vector<const Module*>& imported, Group& group) {
    if (imported.empty()) {
        return group.library;
    }
    SymbolTable& scope = scopes_.emplace_back();
    Environment& frame = frames_.emplace_back(Environment{group.library, &scope});
    std::vector<Export> strongest;
    for (std::size_t n = 0; n < imported.size(); ++n) {
        const Import& import = syntax.imports[n];
        for (const Export& one :
             chosen(import, exports(instance_of(*imported[n], import, group)))) {
            const auto [entry, is_new] = scope.try_emplace(one.name, strongest.size());
            if (is_new) {
                strongest.push_back(one);
                frame.slots.push_back(one.value);
            } else if (Export& first = strongest[entry->second]; first.claim < one.claim) {
                first = one;
                frame.slots[entry->second] = one.value;
            } else if (first.claim == one.claim && first.place.source != one.place.source) {
                frame.slots[entry->second] = clash(first, one, import.span);
            }
        }
    }
    return &frame;
}

/// Most instruments have an `hz` or a `period`: a clash matters only if it is used.
Thunk* Imports::clash(const Export& first, const Export& second, const Span& at) {
    if (Thunk* block = in_library(first.name); block != nullptr && first.claim == Claim::spare) {
        return block;
    }
    return evaluator_->defer({at}, [first, second, at]() -> Value {
        throw ProgramError(Diagnostic{
            at,
            fmt::format("`{}` is used, and two imports define it", first.name),
            "list the names to take from one of them, `import \"mine.rondo\" (a, b)`, or "
            "take only its result: `import \"mine.rondo\" as lead`",
            {{first.place, "one is here"}, {second.place, "the other is here"}}});
    });
}

Imports::Instance& Imports::instance_of(const Module& module, const Import& import, Group& group) {
    Instance*& known = group.instances[&module];
    if (known != nullptr) {
        return *known;
    }
    Instance& instance =
        instances_.emplace_back(Instance{&module, &import, {group.caller, module.name}});
    known = &instance;
    const Block& block = module.syntax.equations;
    instance.frame = evaluator_->open(block, frame_of_imports(module.syntax, module.imports, group),
                                      {{}, &instance.path});
    if (const auto out = block.scope.find("out"); out != block.scope.end()) {
        instance.patch.result = instance.frame->slots[out->second];
        instance.result_place = block.definitions[out->second].name_span;
    } else if (const Expr* bare = module.syntax.bare_expression) {
        instance.patch.result =
            evaluator_->defer(*bare, instance.frame, {bare->span, &instance.path});
        instance.result_place = bare->span;
    } else if (!block.definitions.empty() && block.definitions.front().arity() == 0) {
        instance.patch.result = instance.frame->slots.front();
        instance.result_place = block.definitions.front().name_span;
    }
    if (instance.patch.result != nullptr && module.is_effect) {
        instance.patch.effect = effect_of(module, import);
        evaluator_->effects.push_back(&instance.patch);
    }
    if (Thunk* master = own_equation(*instance.frame, "master")) {
        instance.master =
            evaluator_->defer({import.span}, [this, master] { return evaluator_->force(master); });
    }
    return instance;
}

Function* Imports::effect_of(const Module& module, const Import& import) {
    const auto run = [this, &module, &import](Evaluator& evaluator, Arguments arguments,
                                              const Origin& origin) {
        EffectCall& call = calls_[{&module, arguments[0]}];
        if (call.output == nullptr) {
            call.place = origin.span;
            call.input = evaluator.defer(origin, [&evaluator, sound = arguments[0], origin] {
                return Signal{evaluator.lazy_node_of(sound, origin)};
            });
            call.output = evaluator.defer(origin, [this, &module, &import, &call, origin] {
                return run_effect(module, import, call.input, origin);
            });
        }
        return evaluator.force(call.output);
    };
    return &functions_.emplace_back(
        Function{.primitive = &effects_.emplace_back(Primitive{module.name, 1, run})});
}

/// The file's equations anew, with `input` in the place of the program's, and then its `master`.
Value Imports::run_effect(const Module& module, const Import& import, Thunk* input,
                          const Origin& origin) {
    const SymbolTable& scope = scopes_.emplace_back(SymbolTable{{"input", 0}});
    Group group{&frames_.emplace_back(Environment{root_.library, &scope, {input}}), origin.path};
    const Instance& instance = instance_of(module, import, group);
    return instance.master == nullptr
               ? evaluator_->force(instance.patch.result)
               : evaluator_->apply(evaluator_->force(instance.master),
                                   std::array{instance.patch.result}, origin);
}

/// Where the library has a block of the same name, the name serves for both: see `ImportedPatch`.
std::optional<Imports::Export> Imports::export_of_result(const Instance& instance) {
    const Module& module = *instance.module;
    const SymbolTable& own = module.syntax.equations.scope;
    Export result{module.name, instance.result_place, instance.patch.result,
                  Claim::named_in_import};
    if (!instance.import->alias.empty() && result.value == nullptr) {
        fail(instance.import->span,
             fmt::format("`{}` has no result to call `{}`", instance.import->target, module.name),
             "give it an equation `out = ...`, or import its names without `as`");
    }
    if (!instance.import->alias.empty()) {
        return result;
    }
    if (result.value == nullptr || own.contains(module.name)) {
        return std::nullopt;
    }
    const Thunk* rival = in_library(module.name);
    const bool is_old = rival != nullptr &&
                        names_of_first_library.find(' ' + module.name + ' ') != std::string::npos;
    result.claim = is_old || !own.contains("out") ? Claim::spare : Claim::named_in_import;
    if (rival == nullptr || (module.is_file && result.claim != Claim::spare)) {
        return result;
    }
    const auto* const* block = std::get_if<Function*>(&rival->value);
    if (module.source.is_series || block == nullptr || (*block)->arity() == 0) {
        return std::nullopt;
    }
    Function& both = functions_.emplace_back(**block);
    both.patch = &instance.patch;
    result.value = evaluator_->ready(&both);
    return result;
}

std::vector<Imports::Export> Imports::exports(const Instance& instance) {
    const Module& module = *instance.module;
    std::vector<Export> offered;
    if (const std::optional<Export> result = export_of_result(instance)) {
        offered.push_back(*result);
    }
    for (const Definition& definition : module.syntax.equations.definitions) {
        const std::string_view name = definition.name;
        if (name == "master") {
            offered.push_back(
                {module.master_name, definition.name_span, instance.master, Claim::spare});
        } else if (name != "out" && name != "audition" && !name.starts_with('_')) {
            offered.push_back({name, definition.name_span, own_equation(*instance.frame, name)});
        }
    }
    return offered;
}

std::vector<Imports::Export> Imports::chosen(const Import& import, std::vector<Export> offered) {
    std::vector<Export> taken;
    for (const Export& one : offered) {
        if (import.alias.empty() ? import.names.empty() : one.claim != Claim::equation) {
            taken.push_back(one);
        }
    }
    for (const Span& name : import.names) {
        const auto found = std::ranges::find(offered, name.text(), &Export::name);
        if (found == offered.end()) {
            std::vector<std::string> names;
            names.reserve(offered.size());
            for (const Export& one : offered) {
                names.emplace_back(one.name);
            }
            const std::optional<std::string> nearest = nearest_name(name.text(), names);
            fail(name, fmt::format("`{}` has no `{}` to import", import.target, name.text()),
                 nearest ? fmt::format("did you mean `{}`?", *nearest) : "");
        }
        taken.push_back(*found);
        taken.back().claim = Claim::named_in_import;
    }
    return taken;
}

/// A list of names says that the importer knows what it takes, and what it leaves.
bool Imports::is_heard_as_it_stands(const Instance& instance) const {
    const Thunk* result = instance.patch.result;
    const auto call = calls_.lower_bound({instance.module, nullptr});
    const bool is_called = call != calls_.end() && call->first.first == instance.module;
    return result != nullptr && result->state == Thunk::State::done && !is_called &&
           instance.import->names.empty() && root_.instances.at(instance.module) == &instance;
}

std::vector<Imports::Used> Imports::used_instruments() const {
    std::vector<Used> used;
    for (const Instance& instance : instances_) {
        if (!instance.module->is_effect && is_heard_as_it_stands(instance)) {
            if (const auto* signal = std::get_if<Signal>(&instance.patch.result->value)) {
                used.push_back({instance.import, instance.module->name, signal->node});
            }
        }
    }
    return used;
}

bool Imports::is_played(const Module& module) const {
    const auto found = root_.instances.find(&module);
    const Thunk* result = found == root_.instances.end() ? nullptr : found->second->patch.result;
    return !module.is_effect && result != nullptr && result->state == Thunk::State::done;
}

std::vector<Diagnostic> Imports::warnings() const {
    std::vector<Diagnostic> all;
    for (const Instance& instance : instances_) {
        const Module& module = *instance.module;
        if (instance.master != nullptr && instance.master->state == Thunk::State::waiting &&
            !module.source.is_series && is_heard_as_it_stands(instance)) {
            all.push_back({instance.import->span,
                           fmt::format("`{}` is heard without its `master`", module.name),
                           fmt::format("write `master = {1}` for all the sound, or `{1} {0}` for "
                                       "each of its notes; to do without, add `({0})` to this line",
                                       module.name, module.master_name)});
        }
    }
    for (const auto& [key, call] : calls_) {
        if (call.input->state == Thunk::State::waiting) {
            all.push_back(
                {call.place,
                 fmt::format(
                     "the result of `{}` does not read `input`, so its argument is not heard",
                     key.first->name),
                 "to layer two sounds, add them"});
            break;
        }
    }
    return all;
}

} // namespace rondo
