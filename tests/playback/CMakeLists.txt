rondo_test(playback
  SOURCES processor_test.cpp connection_test.cpp watching_test.cpp
  LIBRARIES rondo_heap_calls rondo_playback rondo_test_support)
