find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
add_executable(rondo
  main.cpp arguments.cpp words.cpp values.cpp interrupt.cpp progress_bar.cpp stack.cpp
  band_source.cpp patch_source.cpp score_source.cpp sound_request.cpp stem_files.cpp
  commands/analyze.cpp commands/bench.cpp commands/check.cpp commands/devices.cpp commands/gui.cpp
  commands/list.cpp commands/list_json.cpp commands/list_library.cpp commands/list_song.cpp
  commands/play.cpp commands/render.cpp commands/series.cpp)
target_link_libraries(rondo PRIVATE rondo_playback rondo_series rondo_analysis rondo_studio CLI11::CLI11
  nlohmann_json::nlohmann_json)
set_target_properties(rondo PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(arguments.cpp PROPERTIES
  COMPILE_DEFINITIONS RONDO_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0) # runs once, and builds in a third of the time
set_source_files_properties(commands/list_json.cpp PROPERTIES COMPILE_OPTIONS -O0) # likewise
