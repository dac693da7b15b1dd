// Brings the streams inside `oversample` back to the patch's rate. A stream at k times that rate is
// k streams, its phases: phase p holds its samples p, k + p, 2k + p and so on. Each is made of
// ordinary nodes, so the engines and the analysis know of only one rate.
#pragma once

#include "signal/network.hpp"

#include <map>
#include <unordered_map>

namespace rondo {

/// It must live as long as the graph, whose origins it adds names to.
class Polyphase {
public:
    /// Without `keeps_originals`, the nodes at the network's own rate are changed in place.
    explicit Polyphase(bool keeps_originals = false) : keeps_originals_(keeps_originals) {}

    /// Leaves no `interleave` or `phase` in an unfolded network. Throws ProgramError.
    void expand(Network& network);

private:
    struct Request {
        NodeId node = 0;
        int factor = 1;
        int phase = 0;
    };

    NodeId ask(Request request);
    [[nodiscard]] std::optional<Request> same_as(const Request& request) const;
    void fill(NodeId id, const Request& request);
    Node line(const Request& request, Node node);
    Node convolution(const Request& request, const Node& node);
    const NamePath* path_of(const NamePath* outer, int phase);

    bool keeps_originals_;
    Graph* graph_ = nullptr;
    std::unordered_map<std::uint64_t, NodeId> answers_;
    std::vector<std::pair<NodeId, Request>> waiting_;
    std::map<int, std::string> phase_names_;
    std::map<std::pair<const NamePath*, int>, NamePath> paths_;
};

/// The error for `oversample` in a patch that unfolds without end.
[[noreturn]] void fail_endless_oversampling(const Node& node);

} // namespace rondo
