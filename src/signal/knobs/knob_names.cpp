#include "signal/knobs/knob_names.hpp"

#include "signal/knobs/knob_comments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace rondo {
namespace {

using Declarations = std::vector<KnobDeclaration>;

std::size_t file_of(const std::vector<KnobFile>& files, const Source* source) {
    const auto found = std::ranges::find(files, source, &KnobFile::source);
    return found == files.end() ? 0 : static_cast<std::size_t>(found - files.begin());
}

std::size_t owner_of(const std::vector<KnobFile>& files, const KnobDeclaration& declaration) {
    return file_of(files, declaration.name_place.source);
}

void link_imports(std::vector<KnobFile>& files, std::size_t importer,
                  const std::vector<const Module*>& modules) {
    std::set<std::size_t> reach{importer};
    std::set<std::size_t> linked;
    for (const Module* module : modules) {
        const std::size_t file = file_of(files, &module->source);
        if (files[file].reach.empty()) {
            link_imports(files, file, module->imports);
        }
        reach.insert(files[file].reach.begin(), files[file].reach.end());
        if (linked.insert(file).second) {
            std::string name = module->name;
            for (int count = 2; !files[importer].imports.try_emplace(name, file).second; ++count) {
                name = fmt::format("{}{}", module->name, count);
            }
        }
    }
    files[importer].reach = std::move(reach);
}

/// The knobs that a file means by a name: its own, or else its imports' if they are all alike.
std::set<std::size_t> knobs_meant_by(std::size_t file, const Declarations& namesakes,
                                     const DeclaredKnobs& declared,
                                     const std::vector<KnobFile>& files) {
    std::set<std::size_t> meant;
    for (const KnobDeclaration& one : namesakes) {
        const std::size_t owner = owner_of(files, one);
        if (owner == file) {
            return {one.knob};
        }
        if (files[file].reach.contains(owner)) {
            meant.insert(one.knob);
        }
    }
    const bool are_alike = std::ranges::all_of(meant, [&](std::size_t knob) {
        return are_declared_alike(declared.knobs[knob], declared.knobs[*meant.begin()]);
    });
    return are_alike ? meant : std::set<std::size_t>{};
}

/// Each is called by the shortest name that means no other.
void name_namesakes(const std::string& name, const Declarations& namesakes,
                    const DeclaredKnobs& declared, const std::vector<KnobFile>& files,
                    std::vector<Knob>& knobs) {
    std::map<std::size_t, std::string> shortest;
    for (std::size_t file = 0; file < files.size(); ++file) {
        const std::set<std::size_t> meant = knobs_meant_by(file, namesakes, declared, files);
        const std::string alias = files[file].prefix + name;
        for (const std::size_t knob : meant) {
            knobs[knob].aliases.push_back(alias);
            if (meant.size() == 1 &&
                (!shortest.contains(knob) || alias.size() < shortest[knob].size())) {
                shortest[knob] = alias;
            }
        }
    }
    for (const auto& [knob, chosen] : shortest) {
        knobs[knob].name = chosen;
        std::erase(knobs[knob].aliases, chosen);
    }
    for (const KnobDeclaration& one : namesakes) {
        const std::string& prefix = files[owner_of(files, one)].prefix;
        if (!prefix.empty() &&
            std::ranges::count(namesakes, one.knob, &KnobDeclaration::knob) > 1) {
            knobs[one.knob].shared_by.push_back(prefix + name);
        }
    }
}

/// By file and by place. Computed names stand together: `hz1`, `gain1`, `hz2`, `gain2`.
void rank_knobs(const DeclaredKnobs& declared, const std::vector<KnobFile>& files,
                std::vector<Knob>& knobs) {
    std::vector<const KnobDeclaration*> all;
    std::map<const Source*, std::uint32_t> first_computed;
    for (const auto& [name, namesakes] : declared.declarations) {
        for (const KnobDeclaration& one : namesakes) {
            all.push_back(&one);
            if (const Span& place = one.name_place; !one.varying_parts.empty()) {
                std::uint32_t& first =
                    first_computed.try_emplace(place.source, place.begin).first->second;
                first = std::min(first, place.begin);
            }
        }
    }
    std::ranges::stable_sort(all, {}, [&](const KnobDeclaration* one) {
        const Span& place = one->name_place;
        return std::tuple(owner_of(files, *one),
                          one->varying_parts.empty() ? place.begin : first_computed[place.source],
                          one->varying_parts, place.begin, one->call.begin);
    });
    for (std::size_t rank = all.size(); rank-- > 0;) {
        knobs[all[rank]->knob].rank = rank;
    }
}

} // namespace

std::vector<KnobFile> knob_files(const Program& program) {
    const Modules& modules = program.imports().modules();
    std::vector<KnobFile> files{{&program.source()}};
    for (const Module& module : modules.all()) {
        files.push_back({&module.source, module.copy});
    }
    link_imports(files, 0, modules.direct());
    // Breadth first, so that each file has the prefix of the shortest way to it.
    std::vector<std::size_t> reached{0};
    for (std::size_t next = 0; next < reached.size(); ++next) {
        const KnobFile& importer = files[reached[next]];
        for (const auto& [name, file] : importer.imports) {
            if (files[file].prefix.empty()) {
                files[file].prefix = importer.prefix + name + '.';
                reached.push_back(file);
            }
        }
    }
    return files;
}

std::string qualified_name(const std::vector<KnobFile>& files, std::size_t file,
                           std::string_view name) {
    for (const auto& [label, imported] : files[file].imports) {
        if (name.starts_with(label + '.')) {
            return qualified_name(files, imported, name.substr(label.size() + 1));
        }
    }
    return files[file].prefix + std::string(name);
}

std::vector<Knob> named_knobs(const DeclaredKnobs& declared, const std::vector<KnobFile>& files) {
    std::vector<Knob> knobs = declared.knobs;
    LineComments comments;
    for (const auto& [name, namesakes] : declared.declarations) {
        name_namesakes(name, namesakes, declared, files, knobs);
        for (const KnobDeclaration& one : namesakes) {
            Knob& knob = knobs[one.knob];
            for (const Span& place : {one.call, one.name_place}) {
                if (knob.unit.empty() && knob.about.empty()) {
                    describe_knob(knob, comments.after(place));
                }
            }
            const auto rival = declared.declarations.find(knob.name);
            if (knob.name != name && rival != declared.declarations.end()) {
                fail(rival->second.front().call,
                     fmt::format("`{}` is also what an import's knob has to be called", knob.name),
                     "give this knob another name");
            }
        }
    }
    rank_knobs(declared, files, knobs);
    return knobs;
}

std::set<std::string> knobs_to_keep_apart(const DeclaredKnobs& declared,
                                          const std::vector<KnobFile>& files,
                                          const std::vector<Knob>& named,
                                          const std::set<std::string>& dotted_settings) {
    const auto is_set = [&](const std::string& alias) {
        return dotted_settings.contains(alias) && !declared.declarations.contains(alias);
    };
    std::set<std::string> apart;
    for (const auto& [name, namesakes] : declared.declarations) {
        const KnobDeclaration& first = namesakes.front();
        const auto is_shared = [&](const KnobDeclaration& one) {
            return !named[one.knob].shared_by.empty();
        };
        const auto differs = [&](const KnobDeclaration& one) {
            return one.knob != first.knob ||
                   files[owner_of(files, one)].copy != files[owner_of(files, first)].copy;
        };
        if (std::ranges::any_of(namesakes, is_shared) &&
            (std::ranges::any_of(namesakes, differs) ||
             std::ranges::any_of(named[first.knob].aliases, is_set))) {
            apart.insert(name);
        }
    }
    return apart;
}

} // namespace rondo
