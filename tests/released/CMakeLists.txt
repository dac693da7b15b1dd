add_test(NAME "released: the names, knobs, commands and options of version 0.1 remain"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/interface $<TARGET_FILE:rondo>)
# Named with those that a sanitizer's build leaves out, since it links the installed libraries.
add_test(NAME "install: a user of the headers of version 0.1 builds and runs"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/headers ${PROJECT_BINARY_DIR})

add_library(released_headers OBJECT EXCLUDE_FROM_ALL headers.cpp) # only so that it is linted
target_link_libraries(released_headers PRIVATE rondo_series)
