
rondo_test(io SOURCES writing_test.cpp reading_test.cpp decoding_test.cpp
  LIBRARIES rondo_io rondo_test_support)

rondo_test(devices SOURCES devices_test.cpp LIBRARIES rondo_io rondo_test_support rondo_mocks)
add_test(NAME "devices: on a virtual card"
  COMMAND ${PROJECT_SOURCE_DIR}/tests/support/virtual-card pulse /dev/null
    env LD_PRELOAD=$<TARGET_FILE:mock_dev_snd> $<TARGET_FILE:devices_tests> [card])
