rondo_test(native
  SOURCES agreement_test.cpp random_patch.cpp random_lists.cpp forms_test.cpp math_test.cpp voices_test.cpp
  LIBRARIES rondo_native rondo_synth rondo_test_support)

# Apart, since it replaces `operator new`, as a sanitizer also does.
if(NOT RONDO_SANITIZE)
  rondo_test(guard_pages SOURCES guard_pages_test.cpp LIBRARIES rondo_synth)
endif()
