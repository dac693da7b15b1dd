# Parsing the standard headers once saves a quarter of a clean build. `run` turns this on; it is off
# otherwise, since it defeats ccache and hides a missing include. The linter reads the files without.
function(precompile_under folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(type MATCHES "STATIC_LIBRARY|EXECUTABLE")
      set_target_properties(${target} PROPERTIES PCH_WARN_INVALID OFF) # as with -O0
      if(target MATCHES "_tests$")
        target_precompile_headers(${target} REUSE_FROM rondo_test_headers)
      else()
        target_precompile_headers(${target} REUSE_FROM rondo_headers)
      endif()
    endif()
  endforeach()
  get_directory_property(inner DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(next IN LISTS inner)
    precompile_under(${next})
  endforeach()
endfunction()

set(common <algorithm> <array> <atomic> <chrono> <cmath> <deque> <filesystem> <functional> <map>
  <memory> <optional> <set> <span> <string> <thread> <unordered_map> <variant> <vector>)
file(CONFIGURE OUTPUT headers.cpp CONTENT "")
add_library(rondo_headers OBJECT ${PROJECT_BINARY_DIR}/headers.cpp)
target_precompile_headers(rondo_headers PRIVATE ${common})
if(RONDO_TESTS)
  add_library(rondo_test_headers OBJECT ${PROJECT_BINARY_DIR}/headers.cpp)
  target_include_directories(rondo_test_headers PRIVATE
    $<TARGET_PROPERTY:rondo_test_main,INTERFACE_INCLUDE_DIRECTORIES>)
  target_precompile_headers(rondo_test_headers PRIVATE ${common} <catch2/catch.hpp>)
endif()
precompile_under(${PROJECT_SOURCE_DIR})
