add_library(rondo_synth
  compiled_patch.cpp
  notes.cpp
  patch_instance.cpp
  sequencer.cpp track.cpp
  dc_remover.cpp limiter.cpp safety_stage.cpp
  synth.cpp
  synth_remote.cpp
  key_assigner.cpp voice_pool.cpp voicing.cpp patch_voicing.cpp)
target_link_libraries(rondo_synth PUBLIC rondo_language PRIVATE rondo_native rondo_signal)
