// A parsed program under the standard library, whose stream graph unfolds on demand.
#pragma once

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/imports.hpp"
#include "language/evaluation/series_reader.hpp"
#include "language/probe.hpp"

namespace rondo {

class Program {
public:
    /// A program of series if it has their algebra, which must outlive it, and else of signals.
    /// Throws ProgramError, as does all that evaluates.
    Program(Source source, std::vector<Primitive> primitives, SeriesAlgebra* algebra = nullptr);
    Program(const Program&) = delete;
    Program& operator=(const Program&) = delete;
    ~Program() = default;

    /// The bare expression, else `out`, else the first equation.
    NodeId result();
    /// One of the program's own equations, or null.
    Thunk* find(std::string_view name);
    [[nodiscard]] std::vector<std::string> own_names() const;
    /// Nothing if it is no stream, or is inside something that has not been unfolded.
    std::optional<NodeId> stream_at(const Probe& probe);
    /// The program's function `name`, applied to a new leaf of the graph, or to its two sides.
    NodeId apply(std::string_view name, Op leaf, bool is_stereo);

    /// An expression of a signal program, read as a series under this one's library.
    NodeId read(Evaluator& signals, Thunk* expression);

    NodeId resolve(NodeId id) { return evaluator_.resolve(id); }
    Graph& graph() { return evaluator_.graph; }
    [[nodiscard]] const Graph& graph() const { return evaluator_.graph; }
    [[nodiscard]] std::size_t effort() const { return evaluator_.effort(); }

    /// The first uses of names that are not defined, whether or not the result depends on them.
    [[nodiscard]] std::vector<Diagnostic> unknown_names() const;
    /// Those, and all else that is legal but hardly meant, as far as the graph has been unfolded.
    [[nodiscard]] std::vector<Diagnostic> warnings() const;

    /// The paths of the files that it imports, directly or not.
    [[nodiscard]] std::vector<std::string> imported_files() const {
        return imports_.modules().files();
    }
    [[nodiscard]] const Imports& imports() const { return imports_; }
    [[nodiscard]] const Source& source() const { return sources_.front(); }

private:
    [[nodiscard]] const Definition& definition(std::string_view name) const;

    std::deque<Source> sources_; // the program's is the first
    std::vector<Primitive> primitives_;
    Syntax library_;
    Syntax syntax_;
    Evaluator evaluator_;
    Imports imports_{evaluator_};
    Environment* library_frame_ = nullptr;
    Environment* frame_ = nullptr;
    std::optional<SeriesReader> series_reader_;
};

} // namespace rondo
