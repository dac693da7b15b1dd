rondo_test(native
  SOURCES agreement_test.cpp random_patch.cpp math_test.cpp voices_test.cpp
  LIBRARIES rondo_synth)
