add_library(rondo_test_support process.cpp sounds.cpp)
target_include_directories(rondo_test_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_compile_options(rondo_test_support PRIVATE -O1) # builds sooner

add_library(rondo_heap_calls OBJECT heap_calls.cpp)
target_include_directories(rondo_heap_calls PUBLIC ${PROJECT_SOURCE_DIR}/tests)
if(RONDO_SANITIZE)
  target_compile_definitions(rondo_heap_calls PRIVATE RONDO_SANITIZED)
endif()

add_subdirectory(mocks)
