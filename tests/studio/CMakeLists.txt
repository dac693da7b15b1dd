rondo_test(studio
  SOURCES caret_test.cpp files_test.cpp format1_test.cpp knobs_test.cpp lost_work_test.cpp
          playing_test.cpp series_session_test.cpp studio_test.cpp
  LIBRARIES rondo_heap_calls rondo_studio rondo_analysis rondo_test_support)
target_compile_options(studio_tests PRIVATE -O0) # builds far sooner
set_source_files_properties(format1_test.cpp PROPERTIES
  COMPILE_DEFINITIONS RONDO_FORMAT1="${PROJECT_SOURCE_DIR}/tests/released/format1")
