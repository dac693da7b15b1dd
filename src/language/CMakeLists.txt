function(embed_files function pattern)
  file(GLOB paths CONFIGURE_DEPENDS ${pattern})
  set(script ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  add_custom_command(OUTPUT ${function}.cpp DEPENDS ${paths} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -Dfunction=${function} -Dpattern=${pattern} -Doutput=${function}.cpp
            -P ${script})
endfunction()
embed_files(shipped_instruments ${PROJECT_SOURCE_DIR}/instruments/*.rondo)
embed_files(shipped_series ${PROJECT_SOURCE_DIR}/instruments/series/*.rondo)
embed_files(shipped_library ${PROJECT_SOURCE_DIR}/instruments/library/*.rondo)
embed_files(shipped_tunes ${PROJECT_SOURCE_DIR}/assets/tunes/*.mid)

add_library(rondo_language
  diagnostic.cpp lexer.cpp token_cursor.cpp
  parse_equations.cpp parse_expressions.cpp parse_patterns.cpp
  generating_function.cpp graph.cpp evaluator.cpp matching.cpp streams.cpp circular_lists.cpp
  evaluation_errors.cpp evaluation_warnings.cpp syntax_warnings.cpp
  primitives.cpp signal_primitives.cpp series_primitives.cpp program.cpp
  knob.cpp mirror.cpp imports.cpp documentation.cpp
  shipped_instruments.cpp shipped_series.cpp shipped_library.cpp shipped_tunes.cpp)
target_include_directories(rondo_language PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(rondo_language PUBLIC rondo_reading fmt::fmt)
