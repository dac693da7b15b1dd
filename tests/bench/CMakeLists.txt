# Timings depend on the machine and its load, so ctest runs none of these.
add_executable(live_bench live_bench.cpp)
target_link_libraries(live_bench PRIVATE rondo_playback rondo_test_support)
