rondo_test(signal
  SOURCES components_test.cpp lazy_test.cpp noise_test.cpp range_test.cpp
  LIBRARIES rondo_signal)

add_test(NAME "signal: tables, sound files and convolution agree with SciPy"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/tables $<TARGET_FILE:rondo>)
add_test(NAME "signal: oversampling agrees with SciPy, and takes out aliases"
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/oversampling $<TARGET_FILE:rondo>)
