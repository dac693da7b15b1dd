cmake_minimum_required(VERSION 3.22)
project(rondo VERSION 0.1.0 LANGUAGES C CXX)

option(RONDO_TESTS "Build the tests" ON)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "" FORCE)
endif()
# The lazy engine defines what a patch means, so its arithmetic is never fused.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -ffp-contract=off)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)

foreach(folder stream reading language series signal native synth midi io playback analysis patch studio)
  add_subdirectory(src/${folder})
endforeach()
add_subdirectory(ui)
add_subdirectory(src/cli)

if(RONDO_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
