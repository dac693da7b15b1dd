// Stands in front of glibc's allocator, which `new` and `delete` also come down to.
#include "cli/heap_calls.hpp"

#include <cerrno>

namespace {

std::size_t& count() {
    thread_local std::size_t calls = 0;
    return calls;
}

} // namespace

std::size_t rondo::test::heap_calls() {
    return count();
}

extern "C" {

void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t items, std::size_t size);
void* __libc_realloc(void* memory, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* memory);

void* malloc(std::size_t size) noexcept {
    ++count();
    return __libc_malloc(size);
}

void* calloc(std::size_t items, std::size_t size) noexcept {
    ++count();
    return __libc_calloc(items, size);
}

void* realloc(void* memory, std::size_t size) noexcept {
    ++count();
    return __libc_realloc(memory, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    ++count();
    return __libc_memalign(alignment, size);
}

int posix_memalign(void** memory, std::size_t alignment, std::size_t size) noexcept {
    *memory = aligned_alloc(alignment, size);
    return *memory == nullptr ? ENOMEM : 0;
}

void free(void* memory) noexcept {
    ++count();
    __libc_free(memory);
}
}
