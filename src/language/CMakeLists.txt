function(embed_rondo_files function folder)
  file(GLOB paths CONFIGURE_DEPENDS ${folder}/*.rondo)
  set(script ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  add_custom_command(OUTPUT ${function}.cpp DEPENDS ${paths} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -Dfunction=${function} -Dfolder=${folder} -Doutput=${function}.cpp
            -P ${script})
endfunction()
embed_rondo_files(shipped_instruments ${PROJECT_SOURCE_DIR}/instruments)
embed_rondo_files(shipped_series ${PROJECT_SOURCE_DIR}/instruments/series)
embed_rondo_files(shipped_library ${PROJECT_SOURCE_DIR}/instruments/library)

add_library(rondo_language
  diagnostic.cpp lexer.cpp token_cursor.cpp
  parse_equations.cpp parse_expressions.cpp parse_patterns.cpp
  graph.cpp evaluator.cpp matching.cpp streams.cpp evaluation_errors.cpp
  primitives.cpp signal_primitives.cpp program.cpp
  imports.cpp documentation.cpp
  shipped_instruments.cpp shipped_series.cpp shipped_library.cpp)
target_include_directories(rondo_language PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(rondo_language PUBLIC fmt::fmt)
