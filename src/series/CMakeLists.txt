# Debian 12's FLINT has no pkg-config file.
find_library(FLINT_LIBRARY flint REQUIRED)
pkg_check_modules(mpfr REQUIRED IMPORTED_TARGET mpfr)

add_library(rondo_series
  coefficient.cpp coefficient_functions.cpp node.cpp series.cpp linear.cpp
  convolution.cpp product.cpp elementary.cpp substitution.cpp composition.cpp pade.cpp
  notation.cpp rational_function.cpp roots.cpp
  laurent.cpp memory.cpp
  constants.cpp translation.cpp translation_laurent.cpp poles.cpp formula.cpp iteration.cpp
  program.cpp terms_primitive.cpp thread_caches.cpp)
target_link_libraries(rondo_series
  PUBLIC rondo_stream rondo_language PRIVATE ${FLINT_LIBRARY} PkgConfig::mpfr Threads::Threads)
