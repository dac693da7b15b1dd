#include "language/evaluation/modules.hpp"

#include "language/diagnostic.hpp"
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
constexpr std::size_t most_import_copies = 1000;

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

void Modules::read(const Source& program, const Syntax& syntax) {
    direct_ = load_all(program, syntax, 0);
}

std::vector<const Module*> Modules::load_all(const Source& source, const Syntax& syntax,
                                             std::size_t copy) {
    std::vector<const Module*> loaded;
    if (syntax.imports.empty()) {
        return loaded;
    }
    chain_.push_back({identity_of(source.name), source.name});
    for (const Import& import : syntax.imports) {
        loaded.push_back(&load(import, import.alias.empty() ? copy : ++copies_));
    }
    chain_.pop_back();
    return loaded;
}

const Module& Modules::load(const Import& import, std::size_t copy) {
    const Source& importer = *import.span.source;
    const bool is_file = import.target.find_first_of("./") != std::string_view::npos;
    const fs::path path = is_file ? fs::path(importer.name).parent_path() / import.target
                                  : fs::path(fmt::format("{}.rondo", import.target));
    const std::string identity = is_file ? identity_of(path) : std::string(import.target);
    refuse_cycle(import, identity);
    for (const Module& known : modules_) {
        if (known.copy == copy && known.identity == identity) {
            return known;
        }
    }
    const std::string name = import.alias.empty() ? path.stem() : fs::path(import.alias);
    Module& module = modules_.emplace_back(Module{identity, name, name + "Master", is_file, copy});
    module.source.name = path;
    module.source.is_series = importer.is_series;
    module.source.text = is_file ? read_import(import, path) : shipped_text(import);
    copied_bytes_ += copy > 0 ? module.source.text.size() : 0;
    if (copies_ > most_import_copies || copied_bytes_ > largest_text_bytes) {
        fail(import.span, fmt::format("`as` may make at most {} copies, of {} MiB in all",
                                      most_import_copies, largest_text_bytes >> 20U));
    }
    parse(module.source, module.syntax);
    module.imports = load_all(module.source, module.syntax, copy);
    const auto is_input = [](const Expr& expr) {
        return expr.kind == ExprKind::name && expr.name == "input";
    };
    module.is_effect =
        !importer.is_series && (std::ranges::any_of(module.syntax.expressions, is_input) ||
                                std::ranges::any_of(module.imports, &Module::is_effect));
    return module;
}

void Modules::refuse_cycle(const Import& import, const std::string& identity) const {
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

std::vector<std::string> Modules::files() const {
    std::vector<std::string> paths;
    for (const Module& module : modules_) {
        if (module.is_file && std::ranges::find(paths, module.source.name) == paths.end()) {
            paths.push_back(module.source.name);
        }
    }
    return paths;
}

} // namespace rondo
