add_library(rondo_stream INTERFACE)
target_include_directories(rondo_stream INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
