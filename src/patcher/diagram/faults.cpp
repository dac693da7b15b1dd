#include "patcher/diagram/faults.hpp"

#include "patcher/document/text.hpp"
#include "reading/utf8.hpp"

namespace rondo::patcher {
namespace {

/// The innermost block at a place. Nothing if that is in another file, or its line has changed.
Block* block_at(const Place& place, std::string_view text, Diagram& diagram) {
    std::size_t at = 0;
    for (int line = 1; line < place.line; ++line) {
        at = next_line(text, at);
    }
    const Extent line = line_at(text, at);
    if (place.line == 0 ||
        trimmed(text.substr(line.begin, line.size())) != trimmed(place.line_text)) {
        return nullptr;
    }
    at = line.begin;
    for (int column = 1; column < place.column && at < line.end; ++column) {
        for (++at; at < line.end && continues_character(text[at]);) {
            ++at;
        }
    }
    Block* found = nullptr;
    for (Block& block : diagram.blocks) {
        const bool is_written = block.kind != BlockKind::source && block.kind != BlockKind::inlet;
        if (is_written && block.extent.holds({at, at + 1}) &&
            (found == nullptr || block.extent.size() < found->extent.size())) {
            found = &block;
        }
    }
    return found;
}

} // namespace

std::vector<bool> mark_faults(const std::vector<Diagnostic>& faults, std::string_view text,
                              Diagram& diagram) {
    std::vector<bool> is_blamed(diagram.blocks.size());
    for (std::size_t index = 0; !diagram.is_library && index < faults.size(); ++index) {
        const Diagnostic& fault = faults[index];
        if (Block* block = block_at(fault.place, text, diagram);
            block != nullptr && block->fault.empty()) {
            block->fault = fault.message + (fault.hint.empty() ? "" : "\n" + fault.hint);
        }
        if (fault.message.find("needs its own") == std::string::npos) {
            continue;
        }
        // A step that goes through a function is placed there, but the message names its caller.
        for (std::size_t block = 0; block < diagram.blocks.size(); ++block) {
            if (fault.message.find("`" + diagram.blocks[block].id + "`") != std::string::npos) {
                is_blamed[block] = true;
            }
        }
        for (std::size_t step = 0; step <= fault.remarks.size(); ++step) {
            if (Block* block = block_at(step == 0 ? fault.place : fault.remarks[step - 1].place,
                                        text, diagram)) {
                is_blamed[static_cast<std::size_t>(block - diagram.blocks.data())] = true;
            }
        }
    }
    return is_blamed;
}

} // namespace rondo::patcher
