rondo_test(language
  SOURCES diagnostic_test.cpp syntax_test.cpp sharing_test.cpp import_test.cpp
          documentation_test.cpp warning_test.cpp hint_test.cpp
          front_end_test.cpp ${PROJECT_SOURCE_DIR}/src/cli/stack.cpp
  LIBRARIES rondo_signal rondo_test_support)
add_dependencies(language_tests rondo)
target_compile_definitions(language_tests PRIVATE RONDO_PATH="$<TARGET_FILE_DIR:rondo>")
