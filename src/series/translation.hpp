// The meaning of a stream graph as power series. Each node is translated when a term first needs
// it, so the graph may be endless.
#pragma once

#include "language/program.hpp"
#include "series/constants.hpp"
#include "series/notation.hpp"

namespace rondo::series {

using GraphNode = rondo::Node;

class Translation {
public:
    /// The labels of errors are nodes of the program's graph.
    Translation(Program& program, const Constants& constants, Form form)
        : program_(program), constants_(constants), form_(form) {}

    CancelFlag cancel = nullptr; // of the request that is being served

    /// The node's stream, whose elements are what `:` and patterns see.
    Series elements(NodeId id) { return read(id, Reading::elements); }
    /// The function that it stands for, in Horner form.
    Series function(NodeId id) { return read(id, Reading::function); }

private:
    /// The two are one in Horner form. In Maclaurin form a product goes by way of the function,
    /// since Leibniz's rule on the elements would cost 2^n.
    enum class Reading : std::uint8_t { elements, function };

    Series read(NodeId id, Reading reading);
    Series build(NodeId id, Reading reading);
    Series on_scalars(Arithmetic operation, const std::vector<NodeId>& operands,
                      std::vector<Coefficient> known);
    Series arithmetic(NodeId id, Reading reading);
    Series product(NodeId left, NodeId right, Reading reading);
    Series comparison(const GraphNode& node, Reading reading);
    Series operation(NodeId id, Reading reading);
    Series list(const GraphNode& node);
    Series approximant(const GraphNode& node);

    Series coefficient(NodeId id);
    Series opened(NodeId id, Reading reading);
    Series with_count(NodeId id, std::function<Series(std::size_t)> body);
    [[nodiscard]] Series convert(const Series& f, Reading from, Reading to) const;
    const GraphNode& resolved(NodeId id) { return program_.graph()[program_.resolve(id)]; }
    bool is_plain(NodeId id, int& budget);
    bool has_plain_factor(NodeId id, int depth);

    Program& program_;
    const Constants& constants_;
    Form form_;
    std::deque<std::array<std::optional<Series>, 2>> made_; // by node, then by reading
};

} // namespace rondo::series
