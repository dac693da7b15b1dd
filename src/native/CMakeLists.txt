find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)
# Linked statically, since loading the whole shared library would add 50 ms to every start.
llvm_map_components_to_libnames(llvm_libraries orcjit nativecodegen)

add_library(rondo_native
  circuit.cpp rewrite.cpp lower.cpp counters.cpp silence.cpp strength.cpp
  linear_loop.cpp shorten_loops.cpp look_ahead.cpp sums.cpp cut_loops.cpp share_lengths.cpp
  cascade.cpp schedule.cpp plan.cpp calm.cpp
  code.cpp vector_math.cpp stage_code.cpp line_code.cpp mix_code.cpp cascade_code.cpp kernels.cpp
  jit.cpp
  controls.cpp reach.cpp group.cpp blame.cpp takeover.cpp machine.cpp crew.cpp
  runner.cpp native_voices.cpp)
target_include_directories(rondo_native SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(rondo_native PUBLIC rondo_signal PRIVATE ${llvm_libraries} Threads::Threads)
# Hidden, so that a graphics driver with an LLVM of its own never calls into this one.
if(NOT RONDO_SANITIZE) # it would also hide the sanitizer's allocator from shared libraries
  target_link_options(rondo_native INTERFACE LINKER:--exclude-libs,ALL LINKER:--gc-sections)
endif()
