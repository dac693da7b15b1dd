find_package(X11 REQUIRED)
add_executable(drop-file drop_file.cpp)
target_link_libraries(drop-file PRIVATE X11::X11)

rondo_test(gui SOURCES app_test.cpp patcher_test.cpp LIBRARIES rondo_test_support)
add_dependencies(gui_tests rondo drop-file)
target_compile_definitions(gui_tests PRIVATE
  RONDO_PATH="$<TARGET_FILE_DIR:rondo>:$<TARGET_FILE_DIR:drop-file>:${PROJECT_SOURCE_DIR}/tests/support")
