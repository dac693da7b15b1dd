rondo_test(patch
  SOURCES ../instruments/measure.cpp ../instruments/player.cpp
          diagram_test.cpp edits_test.cpp property_test.cpp
  LIBRARIES rondo_patch rondo_synth)
target_compile_options(patch_tests PRIVATE -O0) # builds far sooner
