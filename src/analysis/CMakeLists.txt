add_library(rondo_analysis
  spectrum.cpp flow.cpp sampler.cpp settling.cpp refusals.cpp linear_system.cpp
  response.cpp transfer.cpp report.cpp report_json.cpp report_svg.cpp)
target_link_libraries(rondo_analysis PUBLIC rondo_signal)
