find_package(CLI11 REQUIRED)
add_executable(rondo
  main.cpp arguments.cpp words.cpp values.cpp interrupt.cpp progress_bar.cpp stack.cpp
  patch_source.cpp score_source.cpp sound_request.cpp
  analyze.cpp bench.cpp check.cpp devices.cpp gui.cpp list.cpp list_library.cpp play.cpp render.cpp series.cpp)
target_link_libraries(rondo PRIVATE rondo_playback rondo_series rondo_analysis rondo_studio rondo_ui CLI11::CLI11)
set_target_properties(rondo PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set_source_files_properties(arguments.cpp PROPERTIES
  COMPILE_DEFINITIONS RONDO_VERSION="${PROJECT_VERSION}"
  COMPILE_OPTIONS -O0) # runs once, and builds in a third of the time
