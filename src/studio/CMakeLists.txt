find_package(nlohmann_json REQUIRED)

add_library(rondo_studio
  worker.cpp settings.cpp recovery.cpp recording.cpp workspace.cpp catalog.cpp folder_listing.cpp
  text_view.cpp caret.cpp knobs.cpp app_wording.cpp
  transport.cpp music.cpp mixer.cpp monitor.cpp sound.cpp keyboard.cpp audio_export.cpp
  live_compiler.cpp series_session.cpp series_curves.cpp
  analysis_session.cpp listening.cpp studio.cpp)
target_link_libraries(rondo_studio
  PUBLIC rondo_playback rondo_patch rondo_analysis PRIVATE rondo_series nlohmann_json::nlohmann_json)
set_source_files_properties(settings.cpp PROPERTIES COMPILE_OPTIONS -O0) # builds far sooner
