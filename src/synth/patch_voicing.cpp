#include "synth/patch_voicing.hpp"

#include <algorithm>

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

} // namespace

VoicingOptions voicing_of_patch(PatchNetworks& patch, const VoicingChoice& forced) {
    const Network& voice = patch.voice;
    VoicingComments comments = read_voicing_comments(voice.program->source());
    std::ranges::move(comments.warnings, std::back_inserter(patch.warnings));
    const Node* const freq = voice.find(Op::freq);
    const VoicingOptions options{comments.choice, forced,
                                 freq == nullptr || voice.endless_at || follows_freq(voice)};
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
