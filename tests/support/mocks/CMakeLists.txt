add_library(mock_dev_snd MODULE dev_snd.cpp)
target_compile_options(mock_dev_snd PRIVATE -fno-sanitize=all) # it is loaded into any program
target_link_options(mock_dev_snd PRIVATE -fno-sanitize=all)

pkg_check_modules(DBUS REQUIRED IMPORTED_TARGET dbus-1)
add_executable(mock_rtkit rtkit.cpp)
target_link_libraries(mock_rtkit PRIVATE PkgConfig::DBUS)

# Tells tests where the mocks are.
add_library(rondo_mocks INTERFACE)
add_dependencies(rondo_mocks mock_dev_snd mock_rtkit)
target_compile_definitions(rondo_mocks INTERFACE
  MOCK_DEV_SND="$<TARGET_FILE:mock_dev_snd>" MOCK_RTKIT="$<TARGET_FILE:mock_rtkit>"
  SUPPORT_FOLDER="${PROJECT_SOURCE_DIR}/tests/support")
