rondo_test(series SOURCES algebra_test.cpp laziness_test.cpp program_test.cpp
  LIBRARIES rondo_series Threads::Threads)

add_test(NAME "series: the examples in docs/series.md print what it shows"
  COMMAND tests/support/transcripts $<TARGET_FILE:rondo> docs/series.md
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
