add_library(rondo_analysis spectrum.cpp)
target_include_directories(rondo_analysis PUBLIC ${PROJECT_SOURCE_DIR}/src)
