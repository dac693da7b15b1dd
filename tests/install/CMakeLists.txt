set(installed "install: the program, its desktop files, its manual and its libraries work from a prefix")
set(notices "install: each package has the notices of the code that is compiled into it")
add_test(NAME ${installed} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/installed ${PROJECT_BINARY_DIR})
add_test(NAME ${notices} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/notices ${PROJECT_BINARY_DIR})
set_tests_properties(${installed} ${notices} PROPERTIES RESOURCE_LOCK man_page) # each remakes it
set_tests_properties(${notices} PROPERTIES SKIP_RETURN_CODE 77)
add_test(NAME "build: without the app, nothing of a window system is looked for or linked"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/without-app ${CMAKE_CXX_COMPILER})
