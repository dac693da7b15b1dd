# These take minutes to run, so only the scripts beside them build them.
add_executable(soak EXCLUDE_FROM_ALL soak.cpp)
target_link_libraries(soak PRIVATE rondo_playback)

foreach(target program midi scala notes)
  # Linking all of rondo_synth would build the native engine too.
  add_executable(fuzz_${target} EXCLUDE_FROM_ALL fuzz.cpp ${PROJECT_SOURCE_DIR}/src/synth/notes.cpp)
  target_link_libraries(fuzz_${target} PRIVATE rondo_signal rondo_midi)
  target_compile_definitions(fuzz_${target} PRIVATE RONDO_FUZZ_TARGET=${target})
  target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
endforeach()

# An evaluator that gives up sooner takes the place of the library's.
if(RONDO_SANITIZE)
  target_sources(fuzz_program PRIVATE ${PROJECT_SOURCE_DIR}/src/language/evaluation/evaluator.cpp)
  target_compile_definitions(fuzz_program PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()
