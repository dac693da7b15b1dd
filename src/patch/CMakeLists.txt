add_library(rondo_patch
  text.cpp parsed.cpp library.cpp level.cpp mentions.cpp face.cpp ports.cpp view.cpp
  faults.cpp loops.cpp geometry.cpp columns.cpp layers.cpp layout.cpp routing.cpp positions.cpp
  draft.cpp wiring.cpp editing.cpp clipboard.cpp palette.cpp dragging.cpp
  knob_setting.cpp history.cpp document.cpp)
target_link_libraries(rondo_patch PUBLIC rondo_language PRIVATE rondo_signal)
target_compile_options(rondo_patch PRIVATE -O1) # builds sooner
