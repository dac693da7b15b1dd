find_package(nlohmann_json REQUIRED)

add_library(rondo_studio
  worker.cpp app_wording.cpp studio.cpp
  documents/settings.cpp documents/recovery.cpp documents/workspace.cpp documents/catalog.cpp
  documents/folder_listing.cpp
  sound/recording.cpp sound/knobs.cpp sound/transport.cpp
  sound/monitor.cpp sound/audio_session.cpp sound/keyboard.cpp sound/audio_export.cpp
  sound/live_compiler.cpp
  text/text_view.cpp text/caret.cpp
  analysis/series_session.cpp analysis/series_curves.cpp analysis/analysis_session.cpp
  analysis/sonification.cpp)
target_link_libraries(rondo_studio
  PUBLIC rondo_playback rondo_patcher rondo_analysis PRIVATE rondo_series nlohmann_json::nlohmann_json)
set_source_files_properties(documents/settings.cpp PROPERTIES COMPILE_OPTIONS -O0) # builds far sooner
