find_package(X11 REQUIRED)
add_executable(drop-file drop_file.cpp)
target_link_libraries(drop-file PRIVATE X11::X11)

add_executable(monkey monkey.cpp hands.cpp)
target_include_directories(monkey PRIVATE ..)
target_link_libraries(monkey PRIVATE rondo_ui rondo_studio X11::X11 glfw)
target_compile_options(monkey PRIVATE -O0) # builds far sooner

rondo_test(ui SOURCES app_test.cpp devices_test.cpp patcher_test.cpp LIBRARIES rondo_test_support)
add_dependencies(ui_tests rondo drop-file monkey)
target_compile_definitions(ui_tests PRIVATE
  RONDO_PATH="$<TARGET_FILE_DIR:rondo>:$<TARGET_FILE_DIR:drop-file>:${PROJECT_SOURCE_DIR}/tests/support")
