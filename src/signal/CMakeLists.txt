add_library(rondo_signal
  blow_up.cpp components.cpp range.cpp sharing.cpp network.cpp range_inference.cpp patch.cpp
  layers.cpp polyphase.cpp knobs/knob_comments.cpp knobs/knob_names.cpp knobs/patch_knobs.cpp
  lazy/lazy_plan.cpp lazy/voice_streams.cpp lazy/lazy_blocks.cpp lazy/table_blocks.cpp
  lazy/lazy_voices.cpp
  tables/tabulator.cpp tables/support.cpp tables/sound_files.cpp tables/mipmaps.cpp
  tables/convolver.cpp tables/table_primitives.cpp)
# Without its checks for infinities, the product of two complex numbers makes FFTs twice as fast.
target_compile_options(rondo_signal PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
target_link_libraries(rondo_signal PUBLIC rondo_language rondo_stream rondo_series rondo_files)
