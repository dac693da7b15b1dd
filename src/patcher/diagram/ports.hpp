// Gives a block its ports, its numbers and the words that show them.
#pragma once

#include "patcher/diagram/face.hpp"
#include "patcher/diagram/mentions.hpp"

namespace rondo::patcher {

/// A row or more for each operand of an operator or a call.
class OperandWriter {
public:
    OperandWriter(const Level& level, Block& block) : level_(level), block_(block), face_(block) {}

    /// `part` is the id of the block that shows the operand, if one does.
    void write(const Expr& expr, const Context& context, const std::string& label,
               const std::string& part);
    void finish();

private:
    const Level& level_;
    Block& block_;
    Face face_;
    std::size_t operands_ = 0;
};

/// Says which function a call block applies, and wires it in if it is a block too.
void write_callee(const Level& level, const Expr& function, Block& block);

/// A port for each name that it uses.
void write_formula(const Level& level, const Expr& expr, Block& block);
void write_formula(const Level& level, const Equation& equation, Block& block);

/// False, with nothing written, unless `expr` is `param` with a text and three numbers.
bool write_knob(const Level& level, const Expr& expr, Block& block);

} // namespace rondo::patcher
