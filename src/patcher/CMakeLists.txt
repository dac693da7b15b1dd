add_library(rondo_patcher
  document/text.cpp document/parsed.cpp document/draft.cpp document/wiring.cpp document/editing.cpp
  document/clipboard.cpp document/palette.cpp document/dragging.cpp document/knob_setting.cpp
  document/history.cpp document/document.cpp
  diagram/library.cpp diagram/scope.cpp diagram/occurrences.cpp diagram/label.cpp diagram/ports.cpp
  diagram/view.cpp diagram/faults.cpp diagram/loops.cpp diagram/knob_block.cpp
  layout/geometry.cpp layout/columns.cpp layout/layers.cpp layout/layout.cpp layout/routing.cpp
  layout/positions.cpp)
target_link_libraries(rondo_patcher PUBLIC rondo_language PRIVATE rondo_signal)
target_compile_options(rondo_patcher PRIVATE -O1) # builds sooner
