#include "signal/layers.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

/// Whether `gate` can shut off this operand, as in `envelope*s` or `if gate then s else 0`.
bool is_gated(const Node& node, std::size_t operand, const std::vector<bool>& reads_gate) {
    if (node.op != Op::arithmetic) {
        return false;
    }
    return node.arithmetic == Arithmetic::select
               ? operand == 0 || reads_gate[node.operand[0]]
               : node.arithmetic == Arithmetic::multiply && reads_gate[node.operand[1 - operand]];
}

} // namespace

std::vector<Diagnostic> find_ungated_layers(const Network& voice) {
    const std::vector<Imports::Used> used = voice.program->imports().used_instruments();
    if (used.empty() || voice.endless_at || voice.find(Op::gate) == nullptr) {
        return {};
    }
    const std::vector<bool> reads_gate =
        built_on(voice, [](Op op) { return op == Op::gate; }, std::nullopt);
    std::vector<bool> is_heard(reads_gate.size());
    for (std::vector<NodeId> left{voice.root}; !left.empty();) {
        const Node& node = voice[left.back()];
        left.pop_back();
        for (std::size_t n = 0; n < node.arity; ++n) {
            if (!is_heard[node.operand[n]] && !is_gated(node, n, reads_gate)) {
                is_heard[node.operand[n]] = true;
                left.push_back(node.operand[n]);
            }
        }
    }
    std::vector<Diagnostic> warnings;
    for (const auto& [import, name, result] : used) {
        NodeId id = result;
        while (voice[id].op == Op::alias) {
            id = voice[id].operand[0];
        }
        if (is_heard[id] && !reads_gate[id] && !voice[id].is_scalar) {
            warnings.push_back(
                {import->span,
                 fmt::format(
                     "`{}` does not read `gate`, so here it sounds on after the key is lifted",
                     name),
                 fmt::format(
                     "write `release 0.02 gate*{0}`; to let it ring, add `({0})` to this line",
                     name)});
        }
    }
    return warnings;
}

} // namespace rondo
