rondo_test(instruments
  SOURCES effects_test.cpp library_test.cpp measure.cpp notes_test.cpp player.cpp vibrato_test.cpp
  LIBRARIES rondo_synth)
