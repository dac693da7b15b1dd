// Writes one function in LLVM's intermediate form, with C++ operators for its arithmetic.
#pragma once

#include <llvm-c/Core.h>

#include <cstdint>
#include <string>
#include <vector>

namespace rondo::native {

class Code;

/// A double, a 64-bit integer or a boolean, or a vector of them; or an address.
struct Val {
    Code* code = nullptr;
    LLVMValueRef ref = nullptr;

    [[nodiscard]] LLVMTypeRef type() const { return LLVMTypeOf(ref); }
    [[nodiscard]] bool is_real() const;
    /// 1 for a scalar.
    [[nodiscard]] std::size_t width() const;
    /// Constants of the same width.
    [[nodiscard]] Val real(double value) const;
    [[nodiscard]] Val integer(std::uint64_t value) const;
    /// The same bits, as the other kind of number.
    [[nodiscard]] Val bits() const;
    [[nodiscard]] Val from_bits() const;
};

Val operator-(Val a);
Val operator+(Val a, Val b);
Val operator-(Val a, Val b);
Val operator*(Val a, Val b);
Val operator/(Val a, Val b);
Val operator&(Val a, Val b);
Val operator|(Val a, Val b);
Val operator^(Val a, Val b);
Val operator<<(Val a, unsigned count);
Val operator>>(Val a, unsigned count);

/// As in C++: with NaN only `differs` holds. Integers are signed.
Val is_less(Val a, Val b);
Val is_at_most(Val a, Val b);
Val is_equal(Val a, Val b);
Val differs(Val a, Val b);
Val select(Val condition, Val then, Val otherwise);
Val any_lane(Val conditions);

/// One of LLVM's own functions, such as "llvm.sqrt", on operands of one type.
Val intrinsic(const std::string& name, const std::vector<Val>& operands);
Val to_real(Val integer);
/// Rounds towards 0, to a 32-bit integer: before AVX-512, no wider one is quick to make.
Val to_index(Val real);

Val broadcast(Val scalar, std::size_t width);
Val extract_lane(Val vector, Val index);
Val insert_lane(Val vector, std::size_t index, Val scalar);
Val join_lanes(const std::vector<Val>& scalars);
Val concatenate(Val a, Val b);
/// Lanes picked from `a` and `b`, numbered as if they were laid end to end.
Val shuffle_lanes(Val a, Val b, const std::vector<std::size_t>& picks);
Val slice(Val vector, std::size_t first, std::size_t count);
/// Adds the vector's halves until `width` lanes are left.
Val sum_of_lanes(Val vector, std::size_t width);

/// Addresses count in doubles.
Val advance(Val address, Val count);
Val advance(Val address, std::size_t count);
Val load(Val address, std::size_t width);
Val load_address(Val address);
Val gather(Val address, Val indices);
void store(Val address, Val value);

class Code {
public:
    /// The function takes `addresses` and then `integers`, and returns nothing.
    Code(LLVMModuleRef owner, const std::string& name, unsigned addresses, unsigned integers);
    Code(const Code&) = delete;
    Code& operator=(const Code&) = delete;
    ~Code();

    Val parameter(unsigned index) { return {this, LLVMGetParam(function_, index)}; }
    Val real(double value, std::size_t width = 1);
    Val integer(std::uint64_t value, std::size_t width = 1);
    /// Of memory that outlives the code.
    Val address(const double* memory);
    /// Room for so many doubles on the stack.
    Val scratch(std::size_t count);
    /// 0, 1, 2, ... as doubles.
    Val ramp(std::size_t width);

    /// The main loop, which runs at least once. Returns its count: 0, step, ... < end.
    Val begin_loop(Val end, std::size_t step);
    /// A loop-carried value: `initial` in the first iteration, and later what `carry` last said.
    Val carried(Val initial);
    void carry(Val variable, Val next) { carries_.emplace_back(variable, next); }
    void end_loop();
    void finish() const;

    /// A while loop, of which there may be several in place of the main one. `body` changes
    /// `state`, whose first is a count, for as long as that is below `end`.
    template <class Body> void repeat(std::vector<Val>& state, Val end, Body body) {
        const Fork fork = begin_repeat(state, end);
        std::vector<Val> next = state;
        body(next);
        end_repeat(state, next, fork);
    }

    /// Hoists the code that `make` writes out of the loop.
    template <class Make> Val before_loop(Make make) {
        LLVMBasicBlockRef here = LLVMGetInsertBlock(builder);
        if (here == entry_) {
            return make();
        }
        LLVMPositionBuilderBefore(builder, LLVMGetBasicBlockTerminator(entry_));
        const Val result = make();
        LLVMPositionBuilderAtEnd(builder, here);
        return result;
    }

    /// A cold branch: runs `unlikely` and gives its values if the condition holds, else `usual`.
    template <class Unlikely>
    std::vector<Val> if_unlikely(Val condition, std::vector<Val> usual, Unlikely unlikely) {
        const Fork fork = begin_unlikely(condition);
        return end_unlikely(fork, std::move(usual), unlikely());
    }

    LLVMModuleRef module;
    LLVMContextRef context;
    LLVMBuilderRef builder;

private:
    struct Fork {
        LLVMBasicBlockRef from;
        LLVMBasicBlockRef join;
    };

    Fork begin_repeat(std::vector<Val>& state, Val end);
    void end_repeat(const std::vector<Val>& state, const std::vector<Val>& next,
                    const Fork& fork) const;
    Fork begin_unlikely(Val condition);
    std::vector<Val> end_unlikely(const Fork& fork, std::vector<Val> usual,
                                  const std::vector<Val>& unlikely);
    LLVMBasicBlockRef new_block() { return LLVMAppendBasicBlockInContext(context, function_, ""); }

    LLVMValueRef function_ = nullptr;
    LLVMBasicBlockRef entry_ = nullptr;
    LLVMBasicBlockRef before_loop_ = nullptr;
    LLVMBasicBlockRef loop_ = nullptr;
    Val count_;
    Val end_;
    std::size_t step_ = 1;
    std::vector<std::pair<Val, Val>> carries_;
};

} // namespace rondo::native
