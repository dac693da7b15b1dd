// Finds things in a document by the names that a user sees.
#pragma once

#include "patch/document.hpp"
#include "patch/positions.hpp"

#include <algorithm>

namespace rondo::test {

inline patch::Block block_of(const patch::Document& document, const std::string& id,
                             const patch::Path& path = {}) {
    const patch::Block* block = document.diagram(path)->find(id);
    if (block == nullptr) {
        throw std::runtime_error("no block " + id + " in\n" + document.text());
    }
    return *block;
}

/// By its label, or else by the block that it is wired to.
inline patch::PortRef port_of(const patch::Document& document, const std::string& id,
                              const std::string& label, const patch::Path& path = {}) {
    const std::vector<patch::Port> ports = block_of(document, id, path).ports;
    const auto found = std::ranges::find_if(ports, [&](const patch::Port& port) {
        return port.label == label || port.source == label;
    });
    return {id, static_cast<std::size_t>(found - ports.begin())};
}

inline patch::PaletteEntry entry_of(const patch::Document& document, std::string_view query) {
    return search(document.palette(), query).at(0);
}

inline std::string equations_of(const patch::Document& document) {
    return patch::without_positions(document.text());
}

/// Such as "a>b b>a", sorted and with no repeats.
inline std::string wires_of(const patch::Diagram& diagram) {
    std::vector<std::string> wires;
    wires.reserve(diagram.wires.size());
    for (const patch::Wire& wire : diagram.wires) {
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
