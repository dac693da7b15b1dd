# A quick first build. The standard headers are parsed once, and each target of src/ and ui/ is one
# translation unit (a unity build), so that the templates its files share are compiled once.
# `run` turns this on. It is off otherwise, since it defeats ccache, hides a missing include and
# makes a small edit slow to build.
#
# So two files of a target cannot give the same name to private things. If the compiler reports a
# redefinition or shadowing "in file included from" a Unity folder, rename one of the two.
# The parts of these reuse names such as Kind and Polynomial.
set(one_unit_per_subfolder rondo_series rondo_native rondo_studio)

function(unite_sources target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # GCC takes every included file for a header, where a private type would be a mistake.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  if(target IN_LIST one_unit_per_subfolder)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    get_target_property(folder ${target} SOURCE_DIR)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      get_filename_component(subfolder top/${source} DIRECTORY)
      string(MAKE_C_IDENTIFIER ${subfolder} group)
      set_source_files_properties(${folder}/${source} TARGET_DIRECTORY ${target}
        PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endif()
endfunction()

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
      file(RELATIVE_PATH place ${PROJECT_SOURCE_DIR} ${folder})
      if(place MATCHES "^(src|ui)")
        unite_sources(${target})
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
