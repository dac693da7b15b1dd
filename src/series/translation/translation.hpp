// The meaning of a stream graph as power series. Each node is translated when a term first needs
// it, so the graph may be endless.
#pragma once

#include "language/program.hpp"
#include "series/notation.hpp"
#include "series/translation/constants.hpp"
#include "series/translation/poles.hpp"

namespace rondo::series {

using GraphNode = rondo::Node;

class Translation {
public:
    struct Trial {};

    /// The labels of errors are nodes of the program's graph.
    Translation(Program& program, const Constants& constants, Form form)
        : poles(program, *this), program_(program), constants_(constants), form_(form) {}
    /// Another of the same graph, which shares no series with `real`.
    Translation(const Translation& real, Trial);

    CancelFlag cancel = nullptr; // of the request that is being served
    Poles poles;
    /// The unknowns that are not simply the series of their equations, but are made from them.
    std::map<NodeId, std::function<Series(const Series& equation)>> solved;

    /// The node's stream, whose elements are what `:` and patterns see.
    Series elements(NodeId id) { return read(id, Reading::elements); }
    /// The function that it stands for, in Horner form.
    Series function(NodeId id) { return read(id, Reading::function); }
    /// The same, where it may have a pole.
    Laurent laurent(NodeId id);
    /// The terms of that, made anew from the node's operands, even if it is solved.
    Series equation(NodeId id);

    /// Forgets every series.
    void start_over();

private:
    /// The first two are one in Horner form. In Maclaurin form a product goes by way of the
    /// function, since Leibniz's rule on the elements would cost 2^n. Only a node with a pole has
    /// the last: its function, times the power of x that clears the pole.
    enum class Reading : std::uint8_t { elements, function, cleared };

    Series read(NodeId id, Reading reading);
    Series first_use(NodeId id, Reading reading);
    Series build(NodeId id, Reading reading);
    Series other_reading(NodeId id, Reading reading);
    Series on_scalars(Arithmetic operation, const std::vector<NodeId>& operands,
                      std::vector<Coefficient> known);
    Series arithmetic(NodeId id, Reading reading);
    Laurent product(NodeId left, NodeId right, Reading reading);
    static Series termwise(Arithmetic operation, const Series& f);
    Series selection(NodeId id, const Series& condition, Reading reading);
    Series comparison(NodeId id, const Series& difference, Reading reading);
    Series operation(NodeId id, Reading reading);
    Series list(const GraphNode& node);
    Series approximant(const GraphNode& node);

    [[nodiscard]] bool deals_in_poles(NodeId id) const;
    [[nodiscard]] Expected expected(NodeId id) const;
    Series with_poles(NodeId id);
    Series chosen(NodeId id, NodeId choice, Reading reading);
    Laurent outer(NodeId id);
    Series call(NodeId id);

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
    std::unordered_map<NodeId, std::optional<Series>> cleared_;
};

} // namespace rondo::series
