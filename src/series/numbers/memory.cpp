#include "series/numbers/memory.hpp"

#include <sys/mman.h>

#include <fstream>
#include <limits>
#include <new>
#include <string>

namespace rondo::series {
namespace {

constexpr std::size_t bytes_between_looks = std::size_t{8} << 20U;
/// For the working memory of one operation on the largest numbers, and for reporting the fault.
constexpr std::size_t margin = std::size_t{96} << 20U;

/// Under `ulimit`, or where the system does not overcommit.
bool can_map(std::size_t bytes) {
    void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return memory != MAP_FAILED && munmap(memory, bytes) == 0;
}

std::size_t available_bytes() {
    std::ifstream report("/proc/meminfo");
    std::size_t kibibytes = 0;
    for (std::string name; report >> name >> kibibytes; report.ignore(8, '\n')) {
        if (name == "MemAvailable:") {
            return kibibytes << 10U;
        }
    }
    return std::numeric_limits<std::size_t>::max();
}

} // namespace

void note_allocation(std::size_t bytes) {
    thread_local std::size_t since_last_look = 0;
    since_last_look += bytes;
    if (since_last_look < bytes_between_looks) {
        return;
    }
    since_last_look = 0;
    if (available_bytes() < bytes + 2 * margin || !can_map(bytes + margin)) {
        throw std::bad_alloc();
    }
}

} // namespace rondo::series
