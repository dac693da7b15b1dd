rondo_test(patcher
  SOURCES ../instruments/measure.cpp ../instruments/player.cpp
          canvas_test.cpp diagram_test.cpp edits_test.cpp property_test.cpp
  LIBRARIES rondo_canvas rondo_synth)
target_compile_options(patcher_tests PRIVATE -O0) # builds far sooner
