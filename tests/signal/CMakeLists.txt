rondo_test(signal
  SOURCES components_test.cpp lazy_test.cpp noise_test.cpp range_test.cpp
  LIBRARIES rondo_signal)
