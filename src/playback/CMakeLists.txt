add_library(rondo_playback
  held_sound.cpp read_ahead.cpp renderer.cpp audio_processor.cpp
  audio_connection.cpp patch_watcher.cpp standalone_host.cpp)
target_link_libraries(rondo_playback PUBLIC rondo_band rondo_midi rondo_io Threads::Threads)
