foreach(subject reverbs dynamics responses playing)
  add_test(NAME "effects: ${subject}, measured against the knobs"
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/measure $<TARGET_FILE:rondo> ${subject})
endforeach()
