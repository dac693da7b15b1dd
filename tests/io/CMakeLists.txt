
rondo_test(io SOURCES writing_test.cpp reading_test.cpp decoding_test.cpp
  LIBRARIES rondo_io rondo_test_support)
