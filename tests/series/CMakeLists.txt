rondo_test(series SOURCES algebra_test.cpp laziness_test.cpp program_test.cpp
  laurent_test.cpp spelling_test.cpp random_equation.cpp
  LIBRARIES rondo_series Threads::Threads)
