add_library(rondo_playback
  read_ahead.cpp rendition.cpp player.cpp
  audio_connection.cpp live_midi.cpp patch_watcher.cpp live_play.cpp)
target_link_libraries(rondo_playback PUBLIC rondo_synth rondo_midi rondo_io Threads::Threads)
