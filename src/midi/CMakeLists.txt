add_library(rondo_midi
  exclusive.cpp interpreter.cpp key_pitches.cpp track_reader.cpp midi_file.cpp midi_score.cpp
  scala.cpp tuning.cpp)
target_link_libraries(rondo_midi PUBLIC rondo_language)
