// For the few loops in C++ that every sample passes through.
#pragma once

/// Also compiles a function for AVX2, and chooses at start-up. That comes before a sanitizer's own.
#if defined(__x86_64__) && !defined(RONDO_SANITIZED)
#define RONDO_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define RONDO_VECTORISED
#endif

namespace rondo {

/// Four doubles, in one register or two. Arithmetic on it works lane by lane.
using FourDoubles = double __attribute__((vector_size(32)));

} // namespace rondo
