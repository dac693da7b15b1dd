#include "synth/voicing/patch_voicing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace rondo {
namespace {

/// False if only the first sample of `freq` is ever read, as in `take (sr/freq) a ++ b`.
bool follows_freq(const Network& voice) {
    std::vector<bool> is_followed(voice.program->graph().size());
    for (std::vector<NodeId> left{voice.root}; !left.empty();) {
        const Node& node = voice[left.back()];
        left.pop_back();
        if (node.op == Op::freq) {
            return true;
        }
        const bool reads_one_sample = node.op == Op::first || node.op == Op::cons ||
                                      node.op == Op::prefix || node.op == Op::drop;
        for (const NodeId operand : node.operands().subspan(reads_one_sample ? 1 : 0)) {
            if (!is_followed[operand]) {
                is_followed[operand] = true;
                left.push_back(operand);
            }
        }
    }
    return false;
}

/// A file that names no voicing has that of the instruments that it plays, if they agree.
class Inheritance {
public:
    Inheritance(const Imports& imports, std::vector<Diagnostic>& warnings)
        : imports_(imports), warnings_(warnings) {}

    VoicingChoice voicing_of(const Source& source, const std::vector<const Module*>& imported) {
        VoicingComments own = read_voicing_comments(source);
        std::ranges::move(own.warnings, std::back_inserter(warnings_));
        std::ranges::copy(own.choke_groups, std::back_inserter(choke_groups));
        for (const Module* module : imported) {
            if (imports_.is_played(*module)) {
                voicing_of(*module); // for its choke groups
            }
        }
        const Module* first = nullptr;
        for (const Module* module : imported) {
            if (!imports_.is_played(*module)) {
                continue;
            }
            first = first != nullptr ? first : module;
            if (voicing_of(*module) != voicing_of(*first)) {
                if (!own.choice.voicing) {
                    warn_of_difference(source, *first, *module);
                }
                return own.choice;
            }
        }
        return first != nullptr ? own.choice.over(voicing_of(*first)) : own.choice;
    }

    std::vector<ChokeGroup> choke_groups; // of all those files

private:
    VoicingChoice voicing_of(const Module& module) {
        if (!known_.contains(&module)) {
            known_.emplace(&module, voicing_of(module.source, module.imports));
        }
        return known_.at(&module);
    }

    void warn_of_difference(const Source& source, const Module& one, const Module& other) {
        warnings_.push_back(
            {Span{&source, 0, 0},
             fmt::format("`{}` and `{}` differ in voicing or glide, and a patch has only one, so "
                         "it is played as poly",
                         one.name, other.name),
             "choose with a line such as `-- voicing: poly` or `-- voicing: legato`"});
    }

    const Imports& imports_;
    std::vector<Diagnostic>& warnings_;
    std::map<const Module*, VoicingChoice> known_;
};

} // namespace

VoicingOptions voicing_of_patch(PatchNetworks& patch, const VoicingChoice& forced) {
    const Network& voice = patch.voice;
    const Imports& imports = voice.program->imports();
    Inheritance inheritance(imports, patch.warnings);
    const VoicingChoice written =
        inheritance.voicing_of(voice.program->source(), imports.modules().direct());
    const Node* const freq = voice.find(Op::freq);
    VoicingOptions options{written, forced,
                           freq == nullptr || voice.endless_at || follows_freq(voice),
                           std::move(inheritance.choke_groups)};
    if (!options.can_bend && forced.over(options.written).moves_pitch()) {
        patch.warnings.push_back(
            {freq->origin.span,
             "the patch reads `freq` only at a note's start, so nothing glides, and legato is "
             "played as mono",
             "a length in `take` is read once; that of `delayBy` or `waveguide` may move"});
    }
    return options;
}

} // namespace rondo
