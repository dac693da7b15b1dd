# Timings depend on the machine and its load, so ctest runs none of these. `./run benchmarks` does.
add_executable(live_bench EXCLUDE_FROM_ALL live_bench.cpp)
target_link_libraries(live_bench PRIVATE rondo_playback rondo_test_support)

if(RONDO_APP)
  add_executable(frame_bench EXCLUDE_FROM_ALL frame_bench.cpp)
  target_link_libraries(frame_bench PRIVATE rondo_canvas)
endif()

add_executable(stk_host EXCLUDE_FROM_ALL peers/stk_host.cpp)
target_link_libraries(stk_host PRIVATE rondo_midi rondo_reading stk)
target_compile_options(stk_host PRIVATE -O3 -march=native -ffast-math)

# For the linter. The benchmark compiles it with each of Faust's classes.
add_library(faust_host OBJECT EXCLUDE_FROM_ALL peers/faust_host.cpp)
target_compile_definitions(faust_host PRIVATE FAUSTFLOAT=double)

if(RONDO_APP)
  add_custom_target(benchmarks DEPENDS rondo live_bench frame_bench stk_host)
endif()
