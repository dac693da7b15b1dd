add_library(rondo_canvas
  canvas_state.cpp hit.cpp gestures.cpp actions.cpp paint_wires.cpp paint_blocks.cpp
  overlays.cpp tips.cpp field.cpp palette_popup.cpp canvas.cpp)
target_link_libraries(rondo_canvas PUBLIC rondo_widgets rondo_patcher)
target_compile_options(rondo_canvas PRIVATE -O1) # builds sooner
