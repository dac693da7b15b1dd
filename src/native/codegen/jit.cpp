#include "native/codegen/jit.hpp"

#include "language/diagnostic.hpp"

#include <fmt/format.h>
#include <llvm-c/Core.h>
#include <llvm-c/LLJIT.h>
#include <llvm-c/Support.h>
#include <llvm-c/Target.h>
#include <llvm-c/TargetMachine.h>

#include <algorithm>
#include <array>

namespace rondo::native {
namespace {

template <auto Dispose> struct Disposer {
    void operator()(auto* handle) const { Dispose(handle); }
};
template <class Ref, auto Dispose>
using Owned = std::unique_ptr<std::remove_pointer_t<Ref>, Disposer<Dispose>>;

void dispose_quietly(LLVMOrcLLJITRef jit) {
    LLVMConsumeError(LLVMOrcDisposeLLJIT(jit));
}

std::string take_text(char* text) {
    return Owned<char*, LLVMDisposeMessage>(text).get();
}

[[noreturn]] void fail_in_llvm(const std::string& reason) {
    throw ProgramError(
        Diagnostic{{}, "cannot make machine code: " + reason, "try `--engine lazy`"});
}

void check(LLVMErrorRef error) {
    if (error != nullptr) {
        fail_in_llvm(Owned<char*, LLVMDisposeErrorMessage>(LLVMGetErrorMessage(error)).get());
    }
}

struct Processor {
    std::string name;
    std::string features;
    std::size_t width = 2;
};

Processor choose_processor(const std::string& name) {
    struct Known {
        std::string_view name;
        std::string_view newest_feature;
        std::size_t width;
    };
    constexpr std::array<Known, 6> known{{{"x86-64", "sse2", 2},
                                          {"x86-64-v2", "sse4.2", 2},
                                          {"sandybridge", "avx", 4},
                                          {"haswell", "avx2", 4},
                                          {"x86-64-v3", "avx2", 4},
                                          {"x86-64-v4", "avx512vl", 8}}};
    const std::string features = take_text(LLVMGetHostCPUFeatures());
    const auto can_run = [&](const Known& other) {
        return (features + ",").find(fmt::format("+{},", other.newest_feature)) !=
               std::string::npos;
    };
    Processor host{take_text(LLVMGetHostCPUName()), features};
    std::vector<std::string_view> choices;
    for (const Known& other : known) {
        if (!can_run(other)) {
            continue;
        }
        if (other.name == name) {
            return {name, "", other.width};
        }
        choices.push_back(other.name);
        host.width = other.width;
    }
    if (!name.empty()) {
        throw ProgramError(Diagnostic{
            {},
            fmt::format("this machine cannot run code for the processor `{}`", name),
            choices.empty() ? "" : fmt::format("it can for {}", fmt::join(choices, ", "))});
    }
    return host;
}

/// Scheduling instructions takes a fifth of LLVM's time, and the processor reorders them anyway.
bool start_llvm() {
    constexpr std::array words{"rondo", "-enable-misched=false", "-enable-post-misched=false",
                               "-disable-post-ra"};
    LLVMParseCommandLineOptions(words.size(), words.data(), nullptr);
    return LLVMInitializeNativeTarget() == 0 && LLVMInitializeNativeAsmPrinter() == 0;
}

LLVMTargetMachineRef machine_for(const Processor& processor) {
    static const bool has_target = start_llvm();
    const std::string triple = take_text(LLVMGetDefaultTargetTriple());
    LLVMTargetRef target = nullptr;
    if (!has_target || LLVMGetTargetFromTriple(triple.c_str(), &target, nullptr) != 0) {
        fail_in_llvm("LLVM does not know " + triple);
    }
    return LLVMCreateTargetMachine(target, triple.c_str(), processor.name.c_str(),
                                   processor.features.c_str(), LLVMCodeGenLevelDefault,
                                   LLVMRelocPIC, LLVMCodeModelSmall);
}

} // namespace

struct Jit::Parts {
    Processor processor;
    Owned<LLVMContextRef, LLVMContextDispose> context{LLVMContextCreate()};
    Owned<LLVMModuleRef, LLVMDisposeModule> module{
        LLVMModuleCreateWithNameInContext("patch", context.get())};
    Owned<LLVMOrcLLJITRef, dispose_quietly> linker{};
};

Jit::Jit(const std::string& processor)
    : parts_(std::make_unique<Parts>(choose_processor(processor))) {}

Jit::~Jit() = default;

std::size_t Jit::width() const {
    return parts_->processor.width;
}

LLVMModuleRef Jit::module() const {
    return parts_->module.get();
}

/// None of LLVM's optimising passes run: the circuit's own have done their work, in less time.
void Jit::compile() {
    const Owned<LLVMTargetMachineRef, LLVMDisposeTargetMachine> machine(
        machine_for(parts_->processor));
    const Owned<LLVMTargetDataRef, LLVMDisposeTargetData> layout(
        LLVMCreateTargetDataLayout(machine.get()));
    LLVMSetModuleDataLayout(module(), layout.get());
    LLVMSetTarget(module(), take_text(LLVMGetTargetMachineTriple(machine.get())).c_str());
    char* reason = nullptr;
    LLVMMemoryBufferRef object = nullptr;
    if (LLVMTargetMachineEmitToMemoryBuffer(machine.get(), module(), LLVMObjectFile, &reason,
                                            &object) != 0) {
        fail_in_llvm(take_text(reason));
    }
    parts_->module.reset();
    parts_->context.reset();
    LLVMOrcLLJITRef linker = nullptr;
    check(LLVMOrcCreateLLJIT(&linker, nullptr));
    parts_->linker.reset(linker);
    check(LLVMOrcLLJITAddObjectFile(linker, LLVMOrcLLJITGetMainJITDylib(linker), object));
}

std::uintptr_t Jit::address_of(const std::string& name) const {
    LLVMOrcExecutorAddress address = 0;
    check(LLVMOrcLLJITLookup(parts_->linker.get(), &address, name.c_str()));
    return address;
}

} // namespace rondo::native
