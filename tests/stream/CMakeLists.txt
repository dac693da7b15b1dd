rondo_test(stream SOURCES stream_test.cpp LIBRARIES rondo_stream)
