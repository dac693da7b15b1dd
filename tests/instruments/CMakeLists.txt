add_library(rondo_measure measure.cpp player.cpp)
target_link_libraries(rondo_measure PUBLIC rondo_synth)

rondo_test(instruments
  SOURCES bend_test.cpp effects_test.cpp filters_test.cpp library_test.cpp models_test.cpp
          notes_test.cpp oscillators_test.cpp reference_test.cpp vibrato_test.cpp
  LIBRARIES rondo_measure)

add_test(NAME "instruments: docs/library.md is what `rondo list --library --markdown` prints"
  COMMAND sh -c "\"$0\" list --library --markdown | diff - docs/library.md" $<TARGET_FILE:rondo>
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME "instruments: the demo tunes are what their scores make"
  COMMAND ${PROJECT_SOURCE_DIR}/assets/tunes/make-midi --check)
