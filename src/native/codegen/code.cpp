#include "native/codegen/code.hpp"

#include <llvm/Config/llvm-config.h>

#include <array>
#include <numeric>
#include <string_view>

namespace rondo::native {
namespace {

using Binary = LLVMValueRef (*)(LLVMBuilderRef, LLVMValueRef, LLVMValueRef, const char*);

Val binary(Binary build, Val a, Val b) {
    return {a.code, build(a.code->builder, a.ref, b.ref, "")};
}

Val compare(LLVMRealPredicate of_reals, LLVMIntPredicate of_integers, Val a, Val b) {
    return {a.code, a.is_real() ? LLVMBuildFCmp(a.code->builder, of_reals, a.ref, b.ref, "")
                                : LLVMBuildICmp(a.code->builder, of_integers, a.ref, b.ref, "")};
}

LLVMTypeRef widened(LLVMTypeRef scalar, std::size_t width) {
    return width == 1 ? scalar : LLVMVectorType(scalar, static_cast<unsigned>(width));
}

LLVMTypeRef reals(const Code& code, std::size_t width) {
    return widened(LLVMDoubleTypeInContext(code.context), width);
}

LLVMValueRef vector_of(std::vector<LLVMValueRef> constants) {
    return constants.size() == 1
               ? constants.front()
               : LLVMConstVector(constants.data(), static_cast<unsigned>(constants.size()));
}

Val cast(Val value, LLVMTypeRef type) {
    return {value.code, LLVMBuildBitCast(value.code->builder, value.ref, type, "")};
}

Val call(Code& code, const std::string& name, std::vector<LLVMTypeRef> types,
         std::vector<LLVMValueRef> operands) {
    const unsigned id = LLVMLookupIntrinsicID(name.data(), name.size());
    LLVMValueRef function =
        LLVMGetIntrinsicDeclaration(code.module, id, types.data(), types.size());
    return {&code, LLVMBuildCall2(code.builder, LLVMGlobalGetValueType(function), function,
                                  operands.data(), static_cast<unsigned>(operands.size()), "")};
}

LLVMValueRef small_constant(const Code& code, std::size_t value) {
    return LLVMConstInt(LLVMInt32TypeInContext(code.context), value, 0);
}

void add_incoming(Val phi, Val value, LLVMBasicBlockRef from) {
    LLVMAddIncoming(phi.ref, &value.ref, &from, 1);
}

} // namespace

bool Val::is_real() const {
    return LLVMGetTypeKind(width() == 1 ? type() : LLVMGetElementType(type())) ==
           LLVMDoubleTypeKind;
}

std::size_t Val::width() const {
    return LLVMGetTypeKind(type()) == LLVMVectorTypeKind ? LLVMGetVectorSize(type()) : 1;
}

Val Val::real(double value) const {
    return code->real(value, width());
}
Val Val::integer(std::uint64_t value) const {
    return code->integer(value, width());
}
Val Val::bits() const {
    return cast(*this, integer(0).type());
}
Val Val::from_bits() const {
    return cast(*this, reals(*code, width()));
}

Val operator-(Val a) {
    return {a.code, LLVMBuildFNeg(a.code->builder, a.ref, "")};
}
Val operator+(Val a, Val b) {
    return binary(a.is_real() ? LLVMBuildFAdd : LLVMBuildAdd, a, b);
}
Val operator-(Val a, Val b) {
    return binary(a.is_real() ? LLVMBuildFSub : LLVMBuildSub, a, b);
}
Val operator*(Val a, Val b) {
    return binary(a.is_real() ? LLVMBuildFMul : LLVMBuildMul, a, b);
}
Val operator/(Val a, Val b) {
    return binary(LLVMBuildFDiv, a, b);
}
Val operator&(Val a, Val b) {
    return binary(LLVMBuildAnd, a, b);
}
Val operator|(Val a, Val b) {
    return binary(LLVMBuildOr, a, b);
}
Val operator^(Val a, Val b) {
    return binary(LLVMBuildXor, a, b);
}
Val operator<<(Val a, unsigned count) {
    return binary(LLVMBuildShl, a, a.integer(count));
}
Val operator>>(Val a, unsigned count) {
    return binary(LLVMBuildLShr, a, a.integer(count));
}

Val is_less(Val a, Val b) {
    return compare(LLVMRealOLT, LLVMIntSLT, a, b);
}
Val is_at_most(Val a, Val b) {
    return compare(LLVMRealOLE, LLVMIntSLE, a, b);
}
Val is_equal(Val a, Val b) {
    return compare(LLVMRealOEQ, LLVMIntEQ, a, b);
}
Val differs(Val a, Val b) {
    return compare(LLVMRealUNE, LLVMIntNE, a, b);
}

Val select(Val condition, Val then, Val otherwise) {
    return {then.code,
            LLVMBuildSelect(then.code->builder, condition.ref, then.ref, otherwise.ref, "")};
}

Val any_lane(Val conditions) {
    LLVMTypeRef packed =
        LLVMIntTypeInContext(conditions.code->context, static_cast<unsigned>(conditions.width()));
    return differs(cast(conditions, packed), {conditions.code, LLVMConstNull(packed)});
}

Val intrinsic(const std::string& name, const std::vector<Val>& operands) {
    std::vector<LLVMValueRef> refs;
    refs.reserve(operands.size());
    for (const Val& operand : operands) {
        refs.push_back(operand.ref);
    }
    return call(*operands.front().code, name, {operands.front().type()}, std::move(refs));
}

Val to_real(Val integer) {
    return {integer.code, LLVMBuildSIToFP(integer.code->builder, integer.ref,
                                          reals(*integer.code, integer.width()), "")};
}

Val to_index(Val real) {
    LLVMTypeRef type = widened(LLVMInt32TypeInContext(real.code->context), real.width());
    return {real.code, LLVMBuildFPToSI(real.code->builder, real.ref, type, "")};
}

Val broadcast(Val scalar, std::size_t width) {
    if (width == 1) {
        return scalar;
    }
    Code& code = *scalar.code;
    LLVMValueRef blank = LLVMGetPoison(widened(scalar.type(), width));
    const Val first = insert_lane({&code, blank}, 0, scalar);
    return shuffle_lanes(first, first, std::vector<std::size_t>(width));
}

Val extract_lane(Val vector, Val index) {
    return binary(LLVMBuildExtractElement, vector, index);
}

Val insert_lane(Val vector, std::size_t index, Val scalar) {
    return {vector.code, LLVMBuildInsertElement(vector.code->builder, vector.ref, scalar.ref,
                                                small_constant(*vector.code, index), "")};
}

Val join_lanes(const std::vector<Val>& scalars) {
    Val vector = scalars.front().code->real(0, scalars.size());
    for (std::size_t lane = 0; lane < scalars.size(); ++lane) {
        vector = insert_lane(vector, lane, scalars[lane]);
    }
    return vector;
}

Val shuffle_lanes(Val a, Val b, const std::vector<std::size_t>& picks) {
    if (picks.size() == 1) {
        return extract_lane(picks[0] < a.width() ? a : b, a.code->integer(picks[0] % a.width()));
    }
    std::vector<LLVMValueRef> mask;
    mask.reserve(picks.size());
    for (const std::size_t pick : picks) {
        mask.push_back(small_constant(*a.code, pick));
    }
    return {a.code, LLVMBuildShuffleVector(a.code->builder, a.ref, b.ref, vector_of(mask), "")};
}

Val concatenate(Val a, Val b) {
    std::vector<std::size_t> picks(2 * a.width());
    std::iota(picks.begin(), picks.end(), 0);
    return a.width() == 1 ? join_lanes({a, b}) : shuffle_lanes(a, b, picks);
}

Val slice(Val vector, std::size_t first, std::size_t count) {
    std::vector<std::size_t> picks(count);
    std::iota(picks.begin(), picks.end(), first);
    return count == vector.width() ? vector : shuffle_lanes(vector, vector, picks);
}

Val sum_of_lanes(Val vector, std::size_t width) {
    for (std::size_t half = vector.width() / 2; half >= width; half /= 2) {
        vector = slice(vector, 0, half) + slice(vector, half, half);
    }
    return vector;
}

Val advance(Val address, Val count) {
    return {address.code, LLVMBuildGEP2(address.code->builder, reals(*address.code, 1), address.ref,
                                        &count.ref, 1, "")};
}

Val advance(Val address, std::size_t count) {
    return advance(address, address.code->integer(count));
}

Val load(Val address, std::size_t width) {
    LLVMValueRef value =
        LLVMBuildLoad2(address.code->builder, reals(*address.code, width), address.ref, "");
    LLVMSetAlignment(value, sizeof(double));
    return {address.code, value};
}

Val load_address(Val address) {
    return {address.code, LLVMBuildLoad2(address.code->builder, address.type(), address.ref, "")};
}

Val gather(Val address, Val indices) {
    Code& code = *address.code;
    const Val addresses = advance(address, indices);
    const Val zeros = indices.real(0);
    return call(code, "llvm.masked.gather", {zeros.type(), addresses.type()},
                {addresses.ref,
#if LLVM_VERSION_MAJOR < 22 // later versions take no alignment
                 small_constant(code, sizeof(double)),
#endif
                 is_equal(zeros, zeros).ref, zeros.ref});
}

void store(Val address, Val value) {
    LLVMSetAlignment(LLVMBuildStore(address.code->builder, value.ref, address.ref), sizeof(double));
}

Code::Code(LLVMModuleRef owner, const std::string& name, unsigned addresses, unsigned integers)
    : module(owner), context(LLVMGetModuleContext(owner)),
      builder(LLVMCreateBuilderInContext(context)) {
    std::vector<LLVMTypeRef> types(addresses, LLVMPointerTypeInContext(context, 0));
    types.resize(addresses + integers, LLVMInt64TypeInContext(context));
    function_ = LLVMAddFunction(
        module, name.c_str(),
        LLVMFunctionType(LLVMVoidTypeInContext(context), types.data(), addresses + integers, 0));
    const auto whole_function = static_cast<LLVMAttributeIndex>(LLVMAttributeFunctionIndex);
    LLVMAddTargetDependentFunctionAttr(function_, "prefer-vector-width", "512");
    const std::string_view no_unwind = "nounwind";
    LLVMAddAttributeAtIndex(
        function_, whole_function,
        LLVMCreateEnumAttribute(
            context, LLVMGetEnumAttributeKindForName(no_unwind.data(), no_unwind.size()), 0));
    entry_ = new_block();
    LLVMPositionBuilderAtEnd(builder, entry_);
}

Code::~Code() {
    LLVMDisposeBuilder(builder);
}

Val Code::real(double value, std::size_t width) {
    return {this, vector_of(std::vector(width, LLVMConstReal(reals(*this, 1), value)))};
}

Val Code::integer(std::uint64_t value, std::size_t width) {
    return {this,
            vector_of(std::vector(width, LLVMConstInt(LLVMInt64TypeInContext(context), value, 0)))};
}

Val Code::address(const double* memory) {
    return {this, LLVMConstIntToPtr(integer(reinterpret_cast<std::uintptr_t>(memory)).ref,
                                    LLVMPointerTypeInContext(context, 0))};
}

Val Code::scratch(std::size_t count) {
    constexpr unsigned cache_line = 64;
    LLVMBasicBlockRef here = LLVMGetInsertBlock(builder);
    LLVMPositionBuilder(builder, entry_, LLVMGetFirstInstruction(entry_));
    LLVMValueRef room = LLVMBuildAlloca(builder, LLVMArrayType2(reals(*this, 1), count), "");
    LLVMSetAlignment(room, cache_line);
    LLVMPositionBuilderAtEnd(builder, here);
    return {this, room};
}

Val Code::ramp(std::size_t width) {
    std::vector<LLVMValueRef> lanes(width);
    for (std::size_t lane = 0; lane < width; ++lane) {
        lanes[lane] = real(static_cast<double>(lane)).ref;
    }
    return {this, vector_of(lanes)};
}

Val Code::begin_loop(Val end, std::size_t step) {
    before_loop_ = LLVMGetInsertBlock(builder);
    loop_ = new_block();
    LLVMBuildBr(builder, loop_);
    LLVMPositionBuilderAtEnd(builder, loop_);
    end_ = end;
    step_ = step;
    count_ = carried(integer(0));
    return count_;
}

Val Code::carried(Val initial) {
    LLVMBasicBlockRef here = LLVMGetInsertBlock(builder);
    LLVMPositionBuilder(builder, loop_, LLVMGetFirstInstruction(loop_));
    const Val phi{this, LLVMBuildPhi(builder, initial.type(), "")};
    add_incoming(phi, initial, before_loop_);
    LLVMPositionBuilderAtEnd(builder, here);
    return phi;
}

void Code::end_loop() {
    const Val next = count_ + integer(step_);
    carry(count_, next);
    for (const auto& [variable, value] : carries_) {
        add_incoming(variable, value, LLVMGetInsertBlock(builder));
    }
    LLVMBasicBlockRef after = new_block();
    LLVMBuildCondBr(builder, is_less(next, end_).ref, loop_, after);
    LLVMPositionBuilderAtEnd(builder, after);
}

Code::Fork Code::begin_repeat(std::vector<Val>& state, Val end) {
    LLVMBasicBlockRef before = LLVMGetInsertBlock(builder);
    LLVMBasicBlockRef test = new_block();
    LLVMBuildBr(builder, test);
    LLVMPositionBuilderAtEnd(builder, test);
    for (Val& variable : state) {
        const Val phi{this, LLVMBuildPhi(builder, variable.type(), "")};
        add_incoming(phi, variable, before);
        variable = phi;
    }
    LLVMBasicBlockRef body = new_block();
    LLVMBasicBlockRef after = new_block();
    LLVMBuildCondBr(builder, is_less(state.front(), end).ref, body, after);
    LLVMPositionBuilderAtEnd(builder, body);
    return {test, after};
}

void Code::end_repeat(const std::vector<Val>& state, const std::vector<Val>& next,
                      const Fork& fork) const {
    for (std::size_t n = 0; n < state.size(); ++n) {
        add_incoming(state[n], next[n], LLVMGetInsertBlock(builder));
    }
    LLVMBuildBr(builder, fork.from);
    LLVMPositionBuilderAtEnd(builder, fork.join);
}

void Code::finish() const {
    LLVMBuildRetVoid(builder);
}

Code::Fork Code::begin_unlikely(Val condition) {
    constexpr std::size_t odds_against = 16;
    LLVMBasicBlockRef unlikely = new_block();
    const Fork fork{LLVMGetInsertBlock(builder), new_block()};
    const std::string_view tag = "branch_weights";
    const std::string_view kind = "prof";
    std::array weights{LLVMMDStringInContext2(context, tag.data(), tag.size()),
                       LLVMValueAsMetadata(small_constant(*this, 1)),
                       LLVMValueAsMetadata(small_constant(*this, odds_against))};
    LLVMSetMetadata(
        LLVMBuildCondBr(builder, condition.ref, unlikely, fork.join),
        LLVMGetMDKindIDInContext(context, kind.data(), static_cast<unsigned>(kind.size())),
        LLVMMetadataAsValue(context,
                            LLVMMDNodeInContext2(context, weights.data(), weights.size())));
    LLVMPositionBuilderAtEnd(builder, unlikely);
    return fork;
}

std::vector<Val> Code::end_unlikely(const Fork& fork, std::vector<Val> usual,
                                    const std::vector<Val>& unlikely) {
    LLVMBasicBlockRef unlikely_end = LLVMGetInsertBlock(builder);
    LLVMBuildBr(builder, fork.join);
    LLVMPositionBuilderAtEnd(builder, fork.join);
    for (std::size_t n = 0; n < usual.size(); ++n) {
        const Val phi{this, LLVMBuildPhi(builder, usual[n].type(), "")};
        add_incoming(phi, usual[n], fork.from);
        add_incoming(phi, unlikely[n], unlikely_end);
        usual[n] = phi;
    }
    return usual;
}

} // namespace rondo::native
