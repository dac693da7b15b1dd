// What the knobs of a program and its imports are called: `force`, or `violin.force`.
#pragma once

#include "language/evaluation/knob_primitives.hpp"
#include "language/program.hpp"

namespace rondo {

/// The program, or a file that it imports.
struct KnobFile {
    const Source* source = nullptr;
    std::size_t copy = 0;                         // as in Module
    std::string prefix{};                         // `violin.`, `duo.violin.`; the program has none
    std::map<std::string, std::size_t> imports{}; // by the names that it knows them by
    std::set<std::size_t> reach{};                // itself, and what it imports, directly or not
};

/// The program is the first.
std::vector<KnobFile> knob_files(const Program& program);

/// The program's name for what `file` calls `name`.
std::string qualified_name(const std::vector<KnobFile>& files, std::size_t file,
                           std::string_view name);

/// With their names, aliases, descriptions and ranks.
std::vector<Knob> named_knobs(const DeclaredKnobs& declared, const std::vector<KnobFile>& files);

/// The declared names of the knobs that several files share, and should not: another file declares
/// that name differently, a file is a copy, or a setting speaks of one import's alone.
std::set<std::string> knobs_to_keep_apart(const DeclaredKnobs& declared,
                                          const std::vector<KnobFile>& files,
                                          const std::vector<Knob>& named,
                                          const std::set<std::string>& dotted_settings);

} // namespace rondo
