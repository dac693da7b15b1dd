# Debian 12's FLINT has no pkg-config file.
find_library(FLINT_LIBRARY flint REQUIRED)
pkg_check_modules(mpfr REQUIRED IMPORTED_TARGET mpfr)

add_library(rondo_series
  coefficient.cpp series.cpp pade.cpp notation.cpp program.cpp terms_primitive.cpp
  numbers/coefficient_functions.cpp numbers/rational_function.cpp numbers/roots.cpp
  numbers/memory.cpp numbers/thread_caches.cpp
  operators/node.cpp operators/linear.cpp operators/convolution.cpp operators/product.cpp
  operators/elementary.cpp operators/substitution.cpp operators/composition.cpp
  operators/laurent.cpp
  translation/constants.cpp translation/translation.cpp translation/translation_laurent.cpp
  translation/poles.cpp translation/formula.cpp translation/iteration.cpp)
target_link_libraries(rondo_series
  PUBLIC rondo_stream rondo_language PRIVATE ${FLINT_LIBRARY} PkgConfig::mpfr Threads::Threads)
