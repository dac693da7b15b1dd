find_package(Catch2 REQUIRED)
include(Catch)

if(Catch2_VERSION VERSION_LESS 3)
  add_library(rondo_test_main main.cpp)
  target_link_libraries(rondo_test_main PUBLIC Catch2::Catch2)
else()
  add_library(rondo_test_main INTERFACE)
  target_include_directories(rondo_test_main INTERFACE support/version3)
  target_link_libraries(rondo_test_main INTERFACE Catch2::Catch2WithMain)
endif()
target_include_directories(rondo_test_main INTERFACE .)

# One program of tests for a folder of src/. A test's name is passed to it as an argument, so it
# cannot start with `-`.
function(rondo_test folder)
  cmake_parse_arguments(test "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${folder}_tests ${test_SOURCES})
  target_link_libraries(${folder}_tests PRIVATE rondo_test_main ${test_LIBRARIES})
  target_compile_options(${folder}_tests PRIVATE -O1) # builds sooner
  catch_discover_tests(${folder}_tests TEST_PREFIX "${folder}: ")
endfunction()

foreach(folder support stream language series signal native synth midi io playback patcher cli instruments
               models band effects analysis
               studio install released manual stress bench)
  add_subdirectory(${folder})
endforeach()
if(RONDO_APP)
  add_subdirectory(ui)
endif()
