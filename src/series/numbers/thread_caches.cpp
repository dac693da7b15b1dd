#include "series/numbers/thread_caches.hpp"

#include <flint/flint.h>

namespace rondo::series {

void free_caches_when_thread_ends() {
    struct Cleaner {
        ~Cleaner() { flint_cleanup(); }
    };
    thread_local const Cleaner cleaner;
}

} // namespace rondo::series
