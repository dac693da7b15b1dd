#include "language/evaluation/imports.hpp"

#include "language/shipped.hpp"
#include "language/syntax/parser.hpp"
#include "reading/input_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_import_chain = 100;

std::string identity_of(const fs::path& path) {
    std::error_code error;
    const fs::path canonical = fs::canonical(path, error);
    return error ? "./" + path.string() : canonical.string();
}

std::string read_import(const Import& import, const fs::path& path) {
    const auto refuse = [&](std::string_view cause, std::string hint = {}) {
        fail(import.span, fmt::format("cannot import `{}`: {}", path.string(), cause),
             std::move(hint));
    };
    std::error_code error;
    if (!fs::exists(path, error) && !error) {
        refuse("there is no such file",
               "a path starts from the folder of the file that imports it");
    }
    if (!fs::is_regular_file(path, error)) {
        refuse(error ? error.message() : "it is not a file");
    }
    std::string text;
    try {
        text = read_text(fs::absolute(path), FileKind::program).text;
    } catch (const UnreadableFile& unreadable) {
        refuse(unreadable.cause());
    }
    return text;
}

std::string_view shipped_text(const Import& import) {
    std::vector<std::string> names;
    for (const ShippedFile& file : shipped_instruments()) {
        if (file.name == import.target) {
            return file.text;
        }
        names.emplace_back(file.name);
    }
    const std::optional<std::string> nearest = nearest_name(import.target, names);
    fail(import.span, fmt::format("there is no shipped instrument `{}`", import.target),
         fmt::format("{}a file of yours is `import \"{}.rondo\"`",
                     nearest ? fmt::format("did you mean `{}`? Or ", *nearest) : "",
                     import.target));
}

} // namespace

Environment* Imports::open(const Source& source, const Syntax& syntax, Environment* library) {
    if (syntax.imports.empty()) {
        return library;
    }
    chain_.push_back({identity_of(source.name), source.name});
    SymbolTable& scope = scopes_.emplace_back();
    Environment& frame = frames_.emplace_back(Environment{library, &scope});
    std::vector<Export> firsts;
    for (const Import& import : syntax.imports) {
        for (const Export& one : chosen(import, exports(load(import, library), *library))) {
            const auto [entry, is_new] = scope.try_emplace(one.name, firsts.size());
            if (is_new) {
                firsts.push_back(one);
                frame.slots.push_back(one.value);
            } else if (const Export& first = firsts[entry->second]; first.value != one.value) {
                // Most instruments have an `hz` or a `period`: a clash matters only if it is used.
                frame.slots[entry->second] =
                    evaluator_->defer({import.span}, [first, one, at = import.span]() -> Value {
                        throw ProgramError(Diagnostic{
                            at,
                            fmt::format("`{}` is used, and two imports define it", one.name),
                            "list the names to take from one of them: `import \"mine.rondo\" (a, "
                            "b)`",
                            {{first.place, "one is here"}, {one.place, "the other is here"}}});
                    });
            }
        }
    }
    chain_.pop_back();
    return &frame;
}

const Imports::Module& Imports::load(const Import& import, Environment* library) {
    const Source& importer = *import.span.source;
    const bool is_file = import.target.find_first_of("./") != std::string_view::npos;
    const fs::path path = is_file ? fs::path(importer.name).parent_path() / import.target
                                  : fs::path(fmt::format("{}.rondo", import.target));
    const std::string identity = is_file ? identity_of(path) : std::string(import.target);
    refuse_cycle(import, identity);
    if (const auto known = std::ranges::find(modules_, identity, &Module::identity);
        known != modules_.end()) {
        return *known;
    }
    Module& module = modules_.emplace_back(Module{identity, path.stem(), is_file});
    module.source.name = path;
    module.source.is_series = importer.is_series;
    module.source.text = is_file ? read_import(import, path) : shipped_text(import);
    module.path.name = module.stem;
    parse(module.source, module.syntax);
    Environment* imported = open(module.source, module.syntax, library);
    module.frame = evaluator_->open(module.syntax.equations, imported, {{}, &module.path});
    return module;
}

void Imports::refuse_cycle(const Import& import, const std::string& identity) const {
    if (chain_.size() > longest_import_chain) {
        fail(import.span, fmt::format("imports go more than {} deep", longest_import_chain));
    }
    const auto start = std::ranges::find(chain_, identity, &Step::identity);
    if (start == chain_.end()) {
        return;
    }
    std::string cycle;
    for (auto step = start; step != chain_.end(); ++step) {
        cycle += fmt::format("`{}` -> ", step->name);
    }
    fail(import.span, fmt::format("a file imports itself: {}`{}`", cycle, start->name),
         "move what they share into a file of its own");
}

std::vector<Imports::Export> Imports::exports(const Module& module, const Environment& library) {
    const Block& block = module.syntax.equations;
    const bool stem_is_free = !block.scope.contains(module.stem) &&
                              !library.scope->contains(module.stem) &&
                              !library.outer->scope->contains(module.stem);
    std::vector<Export> offered;
    for (const Definition& definition : block.definitions) {
        const std::string_view name = definition.name;
        Thunk* value = module.frame->slots[block.scope.at(name)];
        if (name == "out" && stem_is_free) {
            offered.push_back({module.stem, definition.name_span, value});
        } else if (name != "out" && name != "master" && name != "audition" &&
                   !name.starts_with('_')) {
            offered.push_back({name, definition.name_span, value});
        }
    }
    return offered;
}

std::vector<Imports::Export> Imports::chosen(const Import& import, std::vector<Export> offered) {
    if (import.names.empty()) {
        return offered;
    }
    std::vector<Export> taken;
    for (const Span& name : import.names) {
        const auto found = std::ranges::find(offered, name.text(), &Export::name);
        if (found == offered.end()) {
            std::vector<std::string> names;
            names.reserve(offered.size());
            for (const Export& one : offered) {
                names.emplace_back(one.name);
            }
            const std::optional<std::string> nearest = nearest_name(name.text(), names);
            fail(name, fmt::format("`{}` has no `{}` to import", import.target, name.text()),
                 nearest ? fmt::format("did you mean `{}`?", *nearest) : "");
        }
        taken.push_back(*found);
    }
    return taken;
}

std::vector<std::string> Imports::files() const {
    std::vector<std::string> paths;
    for (const Module& module : modules_) {
        if (module.is_file) {
            paths.push_back(module.source.name);
        }
    }
    return paths;
}

} // namespace rondo
