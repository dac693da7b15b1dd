// Stands in front of glibc's allocator, which `new` and `delete` also come down to.
#include "support/heap_calls.hpp"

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

#ifdef RONDO_SANITIZED
// A sanitizer has its own allocator, which tells of each call.
extern "C" void __sanitizer_malloc_hook(const volatile void* /*memory*/, std::size_t /*size*/) {
    ++count();
}

extern "C" void __sanitizer_free_hook(const volatile void* /*memory*/) {
    ++count();
}
#else
// The parameters have the names that glibc declares.
extern "C" {

void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t nmemb, std::size_t size);
void* __libc_realloc(void* ptr, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* ptr);

void* malloc(std::size_t size) noexcept {
    ++count();
    return __libc_malloc(size);
}

void* calloc(std::size_t nmemb, std::size_t size) noexcept {
    ++count();
    return __libc_calloc(nmemb, size);
}

void* realloc(void* ptr, std::size_t size) noexcept {
    ++count();
    return __libc_realloc(ptr, size);
}

void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    ++count();
    return __libc_memalign(alignment, size);
}

int posix_memalign(void** memptr, std::size_t alignment, std::size_t size) noexcept {
    *memptr = aligned_alloc(alignment, size);
    return *memptr == nullptr ? ENOMEM : 0;
}

void free(void* ptr) noexcept {
    ++count();
    __libc_free(ptr);
}
}
#endif
