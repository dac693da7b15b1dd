rondo_test(series SOURCES algebra_test.cpp laziness_test.cpp program_test.cpp
  LIBRARIES rondo_series Threads::Threads)
