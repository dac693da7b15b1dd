rondo_test(patcher
  SOURCES ../instruments/measure.cpp ../instruments/player.cpp
          diagram_test.cpp edits_test.cpp property_test.cpp
  LIBRARIES rondo_patcher rondo_synth)
if(RONDO_APP)
  target_sources(patcher_tests PRIVATE canvas_test.cpp)
  target_link_libraries(patcher_tests PRIVATE rondo_canvas)
endif()
target_compile_options(patcher_tests PRIVATE -O0) # builds far sooner
