foreach(family winds bowed struck plucked drums shipped)
  add_test(NAME "models: ${family}"
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/measure $<TARGET_FILE:rondo> ${family})
endforeach()
