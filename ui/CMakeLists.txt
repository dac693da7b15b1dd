pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET imgui)
pkg_check_modules(GLFW REQUIRED IMPORTED_TARGET glfw3)
find_package(X11 REQUIRED)

# What the canvas shares with the other panels. It needs no window.
add_library(rondo_widgets
  widgets/theme.cpp widgets/widgets.cpp widgets/plot.cpp widgets/dial.cpp widgets/switches.cpp widgets/modal.cpp)
target_include_directories(rondo_widgets PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rondo_widgets PUBLIC PkgConfig::IMGUI fmt::fmt)

add_subdirectory(canvas)

embed_files(shipped_icons ${icon_files})
add_library(rondo_ui
  icon.cpp shipped_icons.cpp app.cpp main_window.cpp window.cpp input.cpp key_signs.cpp shell.cpp
  commands.cpp
  dialogs/dialogs.cpp dialogs/file_actions.cpp dialogs/file_dialog.cpp
  panels/browser.cpp panels/text_editor.cpp panels/knobs.cpp panels/master.cpp panels/piano.cpp
  panels/scopes.cpp panels/analysis_panel.cpp panels/series_panel.cpp panels/series_plots.cpp
  panels/transport_bar.cpp panels/status_bar.cpp panels/toasts.cpp)
target_link_libraries(rondo_ui PUBLIC rondo_widgets PRIVATE rondo_canvas rondo_studio rondo_analysis PkgConfig::GLFW X11::X11 ${CMAKE_DL_LIBS})
target_compile_options(rondo_ui PRIVATE -O1) # builds sooner
