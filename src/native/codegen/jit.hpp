// One LLVM module, compiled into this process.
#pragma once

#include <llvm-c/Types.h>

#include <bit>
#include <cstdint>
#include <memory>
#include <string>

namespace rondo::native {

class Jit {
public:
    /// For a named x86-64 processor, or for this one if the name is empty. Throws ProgramError.
    explicit Jit(const std::string& processor);
    Jit(const Jit&) = delete;
    Jit& operator=(const Jit&) = delete;
    ~Jit();

    /// Doubles in one of the processor's vectors.
    [[nodiscard]] std::size_t width() const;

    /// For writing functions in, until `compile`.
    [[nodiscard]] LLVMModuleRef module() const;
    void compile();

    template <class Function> [[nodiscard]] Function find(const std::string& name) const {
        return std::bit_cast<Function>(address_of(name));
    }

private:
    struct Parts;
    [[nodiscard]] std::uintptr_t address_of(const std::string& name) const;

    std::unique_ptr<Parts> parts_;
};

} // namespace rondo::native
