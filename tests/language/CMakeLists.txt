rondo_test(language
  SOURCES diagnostic_test.cpp syntax_test.cpp sharing_test.cpp import_test.cpp
          documentation_test.cpp
  LIBRARIES rondo_signal rondo_test_support)
