rondo_test(analysis
  SOURCES transfer_test.cpp property_test.cpp
  LIBRARIES rondo_analysis rondo_measure rondo_studio)

add_test(NAME "analysis: known filters agree with SciPy, and the plot is well formed"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/against-scipy $<TARGET_FILE:rondo>)
