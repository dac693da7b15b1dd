rondo_test(gui SOURCES app_test.cpp patcher_test.cpp LIBRARIES rondo_test_support)
add_dependencies(gui_tests rondo)
target_compile_definitions(gui_tests PRIVATE
  RONDO_PATH="$<TARGET_FILE_DIR:rondo>:${PROJECT_SOURCE_DIR}/tests/support")
