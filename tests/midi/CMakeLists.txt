rondo_test(midi
  SOURCES interpreter_test.cpp midi_file_test.cpp scala_test.cpp
  LIBRARIES rondo_midi)
