add_library(rondo_synth
  notes.cpp
  performance.cpp
  safety_stage.cpp
  synth.cpp
  voice_pool.cpp)
target_link_libraries(rondo_synth PUBLIC rondo_language)
