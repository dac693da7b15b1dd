rondo_test(band SOURCES live_test.cpp LIBRARIES rondo_band rondo_heap_calls rondo_midi)

foreach(subject mixer messages maps every_program)
  add_test(NAME "band: ${subject}"
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/measure $<TARGET_FILE:rondo> ${subject})
endforeach()
