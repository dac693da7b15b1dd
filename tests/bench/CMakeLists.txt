# Timings depend on the machine and its load, so ctest runs none of these.
add_executable(live_bench live_bench.cpp)
target_link_libraries(live_bench PRIVATE rondo_playback rondo_test_support)

add_executable(frame_bench frame_bench.cpp)
target_link_libraries(frame_bench PRIVATE rondo_canvas)
target_compile_options(frame_bench PRIVATE -O0) # only the libraries are timed
