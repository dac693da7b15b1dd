add_test(NAME "install: the program, its desktop files, its manual and its libraries work from a prefix"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed ${PROJECT_BINARY_DIR})
