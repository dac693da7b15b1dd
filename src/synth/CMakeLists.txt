add_library(rondo_synth
  compiled_patch.cpp control_glides.cpp
  notes.cpp
  patch_instance.cpp
  sequencer.cpp track.cpp
  safety/dc_remover.cpp safety/levels.cpp safety/limiter.cpp safety/safety_stage.cpp
  synth.cpp
  synth_remote.cpp
  voice_pool.cpp
  voicing/key_assigner.cpp voicing/voicing.cpp voicing/patch_voicing.cpp)
target_link_libraries(rondo_synth PUBLIC rondo_language PRIVATE rondo_native rondo_signal)
