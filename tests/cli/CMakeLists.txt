rondo_test(cli
  SOURCES commands_test.cpp render_test.cpp play_test.cpp midi_test.cpp live_test.cpp series_test.cpp
    devices_test.cpp
  LIBRARIES rondo_test_support rondo_mocks)
add_dependencies(cli_tests rondo)
target_compile_definitions(cli_tests PRIVATE
  RONDO_PATH="$<TARGET_FILE_DIR:rondo>:${PROJECT_SOURCE_DIR}/tests/support")

file(GLOB case_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/cases/*.cases)
foreach(file ${case_files})
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME "cases: ${name}"
    COMMAND ${PROJECT_SOURCE_DIR}/tests/support/accept $<TARGET_FILE:rondo> ${file})
endforeach()

add_test(NAME "cli: files are read as people save them, and a wrong kind is named"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/saved-files $<TARGET_FILE:rondo>)
add_test(NAME "cli: past each limit comes a refusal in words"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/limits $<TARGET_FILE:rondo>)
add_test(NAME "cli: no room, no rights and no reader lose nothing, and markup stays text"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/faults $<TARGET_FILE:rondo>)
