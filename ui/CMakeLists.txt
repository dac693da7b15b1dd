pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET imgui)
pkg_check_modules(GLFW REQUIRED IMPORTED_TARGET glfw3)
find_package(X11 REQUIRED)

# What the canvas shares with the other panels. It needs no window.
add_library(rondo_widgets theme.cpp widgets.cpp plot.cpp dial.cpp modal.cpp)
target_include_directories(rondo_widgets PUBLIC ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rondo_widgets PUBLIC PkgConfig::IMGUI fmt::fmt)

add_subdirectory(canvas)

embed_files(shipped_icons ${PROJECT_SOURCE_DIR}/assets/icon/*.png)
add_library(rondo_ui
  icon.cpp shipped_icons.cpp
  app.cpp main_window.cpp window.cpp input.cpp key_signs.cpp shell.cpp commands.cpp dialogs.cpp file_actions.cpp file_dialog.cpp
  browser.cpp text_editor.cpp knobs.cpp master.cpp piano.cpp scopes.cpp analysis_panel.cpp
  series_panel.cpp series_plots.cpp transport_bar.cpp status_bar.cpp toasts.cpp)
target_link_libraries(rondo_ui PUBLIC rondo_widgets PRIVATE rondo_canvas rondo_studio rondo_analysis PkgConfig::GLFW X11::X11 ${CMAKE_DL_LIBS})
target_compile_options(rondo_ui PRIVATE -O1) # builds sooner
