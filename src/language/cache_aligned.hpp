// The memory that machine code reads and writes.
#pragma once

#include <new>
#include <vector>

namespace rondo {

/// A vector that straddles two cache lines is twice the work to load or store.
template <class T> struct CacheAligned {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    T* allocate(std::size_t count) {
        return static_cast<T*>(::operator new(count * sizeof(T), alignment));
    }
    void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, alignment); }
    /// Numbers that are given no value are left as they are, so that no page is touched.
    void construct(T* /*place*/) {}
    void construct(T* place, const T& value) { *place = value; }
    bool operator==(const CacheAligned&) const = default;
};
using Doubles = std::vector<double, CacheAligned<double>>;

} // namespace rondo
