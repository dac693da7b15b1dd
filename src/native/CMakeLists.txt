# LLVM's package accepts only its own exact version, so we ask for none and check it afterwards.
file(GLOB llvm_configs /usr/lib/llvm-*/lib/cmake/llvm/LLVMConfig.cmake)
list(SORT llvm_configs COMPARE NATURAL ORDER DESCENDING)
list(TRANSFORM llvm_configs REPLACE "/LLVMConfig.cmake$" "" OUTPUT_VARIABLE llvm_folders)
find_package(LLVM REQUIRED CONFIG HINTS ${llvm_folders})
if(LLVM_VERSION_MAJOR LESS 19)
  unset(LLVM_DIR CACHE) # so that the next run looks again
  message(FATAL_ERROR "Rondo needs LLVM 19 or later, and found ${LLVM_PACKAGE_VERSION}. "
    "Install a later one, or give its lib/cmake/llvm folder as -DLLVM_DIR=FOLDER.")
endif()
# Linked statically, since loading the whole shared library would add 50 ms to every start.
llvm_map_components_to_libnames(llvm_libraries orcjit nativecodegen)

add_library(rondo_native
  driver.cpp ir/circuit.cpp ir/interpreter.cpp ir/schedule.cpp
  passes/rewrite.cpp passes/lower.cpp passes/counters.cpp passes/silent_loops.cpp
  passes/followers.cpp passes/reduce_strength.cpp passes/linear_loop.cpp passes/shorten_loops.cpp passes/look_ahead.cpp
  passes/reassociate.cpp passes/cut_loops.cpp passes/share_lengths.cpp passes/cascades.cpp
  passes/weighted_sums.cpp passes/banks.cpp passes/firs.cpp passes/parts.cpp passes/swept_taps.cpp
  passes/schedule.cpp
  passes/memory_layout.cpp passes/steady_state.cpp passes/ramps.cpp passes/plans.cpp
  codegen/code.cpp codegen/vector_math.cpp codegen/stage_code.cpp codegen/line_code.cpp
  codegen/mix_code.cpp codegen/stage_scope.cpp codegen/lookup_code.cpp
  codegen/operation_code.cpp codegen/loop_code.cpp codegen/section_code.cpp codegen/cascade_code.cpp
  codegen/bank_code.cpp codegen/fir_code.cpp codegen/transpose.cpp codegen/kernels.cpp codegen/jit.cpp
  runtime/controls.cpp runtime/delay_bounds.cpp runtime/voice_group.cpp runtime/group_controls.cpp
  runtime/fault_tracer.cpp
  runtime/migration.cpp runtime/run_stages.cpp runtime/thread_pool.cpp runtime/group_renderer.cpp
  runtime/native_voices.cpp)
target_include_directories(rondo_native SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(rondo_native PUBLIC rondo_signal PRIVATE ${llvm_libraries} Threads::Threads)
# Hidden, so that a graphics driver with an LLVM of its own never calls into this one.
if(NOT RONDO_SANITIZE) # it would also hide the sanitizer's allocator from shared libraries
  target_link_options(rondo_native INTERFACE LINKER:--exclude-libs,ALL LINKER:--gc-sections)
endif()
