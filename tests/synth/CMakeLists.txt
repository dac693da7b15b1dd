rondo_test(synth
  SOURCES allocation_test.cpp notes_test.cpp track_test.cpp safety_stage_test.cpp
          glide_test.cpp live_test.cpp synth_test.cpp tempo_test.cpp voicing_test.cpp
  LIBRARIES rondo_heap_calls rondo_midi rondo_synth)
