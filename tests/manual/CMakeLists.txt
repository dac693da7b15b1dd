set(check ${CMAKE_CURRENT_SOURCE_DIR}/check ${PROJECT_BINARY_DIR})
if(RONDO_APP) # some of the commands open it
  add_test(NAME "manual: every command and example runs, and every link and option is real"
    COMMAND ${check} commands programs references)
endif()
# Named with those that a sanitizer's build leaves out, since it links the installed libraries.
add_test(NAME "install: the manual's C++ examples build and run" COMMAND ${check} libraries)
