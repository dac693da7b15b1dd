// The edits of a diagram, as changes to a draft of its text. `Document` says what each does.
#pragma once

#include "patcher/document/draft.hpp"
#include "patcher/document/palette.hpp"

namespace rondo::patcher {

// In wiring.cpp
void connect(Draft& draft, const std::string& from, const PortRef& to);
/// A formula keeps its port by a `where` that hides the name.
void disconnect(Draft& draft, const PortRef& ref, bool keeps_port = true);
void reconnect(Draft& draft, const PortRef& old_port, const PortRef& new_port);
std::string put_delay(Draft& draft, const PortRef& port);
void remove_blocks(Draft& draft, const Ids& blocks);

// In editing.cpp
Ids add_entry(Draft& draft, const PaletteEntry& entry, Point position);
Ids add_reader(Draft& draft, const PaletteEntry& entry, Point position, const std::string& from);
Ids add_source(Draft& draft, const PaletteEntry& entry, Point output, const PortRef& to);
void put_number(Draft& draft, const std::string& block, std::size_t literal, double value);
std::string put_knob(Draft& draft, const std::string& block, std::size_t literal);
/// A `param` in the number's own place, for as long as it is dragged. False if none may stand
/// there.
bool put_passing_knob(Draft& draft, const std::string& block, std::size_t literal,
                      std::string_view knob);
void put_argument(Draft& draft, const PortRef& port, std::string_view expression);
void put_formula(Draft& draft, const std::string& block, std::string_view formula);
void rename_block(Draft& draft, const std::string& block, const std::string& name);
/// Changes a name, its uses and a knob that is called after it, with no checks.
void respell(Draft& draft, const std::string& name, const std::string& new_name);
/// Adds `out = 0` to a program with no equations, so that a new block is not heard unwired.
void ensure_output(Draft& draft, Point beside);

// In clipboard.cpp
std::string copy_blocks(Draft& draft, const Ids& blocks);
Ids paste_equations(Draft& draft, std::string_view equations, Point position);

// In palette.cpp
std::vector<PaletteEntry> palette_of(const Scope& scope);

} // namespace rondo::patcher
