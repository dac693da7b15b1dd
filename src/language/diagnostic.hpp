// What Rondo says about a fault in a program: place, cause and a hint.
#pragma once

#include "language/source.hpp"

#include <optional>
#include <stdexcept>
#include <vector>

namespace rondo {

/// A span with its line copied out, so that it outlives the source.
struct Place {
    Place() = default;
    Place(const Span& span); // NOLINT(google-explicit-constructor): every span is a place

    std::string file;
    int line = 0;   // from 1; 0 for no place
    int column = 0; // from 1, in characters
    int width = 0;
    std::string line_text;
};

struct Remark {
    Place place;
    std::string message;
};

struct Diagnostic {
    Place place;
    std::string message;
    std::string hint{};
    std::vector<Remark> remarks{};
};

/// `FILE:LINE:COLUMN: message`, the line, a caret, the remarks and the hint. No final newline.
std::string format(const Diagnostic& diagnostic);

/// One or more faults in a program. `what()` is ready to print.
class ProgramError : public std::runtime_error {
public:
    explicit ProgramError(std::vector<Diagnostic> diagnostics);
    explicit ProgramError(Diagnostic diagnostic);

    [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

private:
    std::vector<Diagnostic> diagnostics_;
};

[[noreturn]] void fail(const Span& span, std::string message, std::string hint = {});

/// The candidate that `name` is most likely a slip for, if any is close. Earlier ones win ties.
std::optional<std::string> nearest_name(std::string_view name,
                                        const std::vector<std::string>& candidates);

} // namespace rondo
