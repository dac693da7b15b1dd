embed_files(shipped_instruments ${instrument_files})
embed_files(shipped_series ${series_files})
embed_files(shipped_library ${library_files})
embed_files(shipped_tunes ${tune_files})
embed_files(shipped_band ${PROJECT_SOURCE_DIR}/instruments/general-midi.band)

add_library(rondo_language
  diagnostic.cpp graph.cpp table.cpp program.cpp knob.cpp documentation.cpp shipped_instruments.cpp
  shipped_series.cpp shipped_library.cpp shipped_tunes.cpp shipped_band.cpp
  syntax/lexer.cpp syntax/token_cursor.cpp syntax/parse_equations.cpp syntax/parse_expressions.cpp
  syntax/parse_patterns.cpp syntax/syntax_warnings.cpp
  evaluation/knob_primitives.cpp evaluation/modules.cpp evaluation/imported_patches.cpp
  evaluation/oversampling.cpp evaluation/rate_reader.cpp evaluation/name_search.cpp
  evaluation/generating_function.cpp evaluation/evaluator.cpp evaluation/matching.cpp
  evaluation/streams.cpp evaluation/circular_lists.cpp evaluation/evaluation_errors.cpp
  evaluation/evaluation_warnings.cpp evaluation/primitives.cpp evaluation/signal_primitives.cpp
  evaluation/series_primitives.cpp evaluation/series_reader.cpp evaluation/imports.cpp)
# So that an edit of an instrument compiles little.
set_source_files_properties(shipped_instruments.cpp shipped_series.cpp shipped_library.cpp
  shipped_tunes.cpp shipped_band.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(rondo_language PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(rondo_language PUBLIC rondo_reading fmt::fmt)
