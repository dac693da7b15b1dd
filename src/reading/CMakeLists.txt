add_library(rondo_reading encoding.cpp file_kind.cpp input_file.cpp plain_text.cpp)
target_include_directories(rondo_reading PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(rondo_reading PRIVATE fmt::fmt)
