// Gives a block its ports, its numbers and the words that show them.
#pragma once

#include "patcher/diagram/label.hpp"
#include "patcher/diagram/occurrences.hpp"

namespace rondo::patcher {

/// A row or more for each operand of an operator or a call.
class OperandWriter {
public:
    OperandWriter(const Scope& scope, Block& block)
        : scope_(scope), block_(block), writer_(block) {}

    /// `part` is the id of the block that shows the operand, if one does.
    void write(const Expr& expr, const Context& context, const std::string& label,
               const std::string& part);
    void finish();

private:
    const Scope& scope_;
    Block& block_;
    LabelWriter writer_;
    std::size_t operands_ = 0;
};

/// Says which function a call block applies, and wires it in if it is a block too.
void write_callee(const Scope& scope, const Expr& function, Block& block);

/// A port for each name that it uses.
void write_formula(const Scope& scope, const Expr& expr, Block& block);
void write_formula(const Scope& scope, const Equation& equation, Block& block);

} // namespace rondo::patcher
