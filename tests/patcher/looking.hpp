// Finds things in a document by the names that a user sees.
#pragma once

#include "patcher/document/document.hpp"
#include "patcher/layout/positions.hpp"

#include <algorithm>

namespace rondo::test {

inline patcher::Block block_of(const patcher::Document& document, const std::string& id,
                               const patcher::Path& path = {}) {
    const patcher::Block* block = document.diagram(path)->find(id);
    if (block == nullptr) {
        throw std::runtime_error("no block " + id + " in\n" + document.text());
    }
    return *block;
}

/// By its label, or else by the block that it is wired to.
inline patcher::PortRef port_of(const patcher::Document& document, const std::string& id,
                                const std::string& label, const patcher::Path& path = {}) {
    const std::vector<patcher::Port> ports = block_of(document, id, path).ports;
    const auto found = std::ranges::find_if(ports, [&](const patcher::Port& port) {
        return port.label == label || port.source == label;
    });
    return {id, static_cast<std::size_t>(found - ports.begin())};
}

inline patcher::PaletteEntry entry_of(const patcher::Document& document, std::string_view query) {
    return search(document.palette(), query).at(0);
}

inline std::string equations_of(const patcher::Document& document) {
    return patcher::without_positions(document.text());
}

/// Such as "a>b b>a", sorted and with no repeats.
inline std::string wires_of(const patcher::Diagram& diagram) {
    std::vector<std::string> wires;
    wires.reserve(diagram.wires.size());
    for (const patcher::Wire& wire : diagram.wires) {
        wires.push_back(diagram.blocks[wire.from].id + ">" + diagram.blocks[wire.to].id);
    }
    std::sort(wires.begin(), wires.end());
    wires.erase(std::unique(wires.begin(), wires.end()), wires.end());
    std::string all;
    for (const std::string& wire : wires) {
        all += (all.empty() ? "" : " ") + wire;
    }
    return all;
}

} // namespace rondo::test
