add_library(rondo_band
  band.cpp band_map.cpp channel_strip.cpp fader.cpp map_words.cpp mix_limiter.cpp part.cpp
  part_loader.cpp part_plan.cpp stems.cpp)
target_link_libraries(rondo_band PUBLIC rondo_synth Threads::Threads)
