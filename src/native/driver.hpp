// The native engine: a network compiled to machine code.
#pragma once

#include "signal/network.hpp"
#include "signal/voices.hpp"

namespace rondo {

struct NativeOptions {
    std::string processor; // empty for this one
    bool is_fixed = false; // as in CompileOptions
    std::size_t threads = 1;
    bool may_bend = true;            // else a note keeps the pitch that it starts with
    std::optional<double> notes = 1; // how many usually sound at once, if that is known
};

/// Throws ProgramError for what only the lazy engine can run.
std::unique_ptr<Voices> make_native_voices(Network network, const NativeOptions& options);

} // namespace rondo
