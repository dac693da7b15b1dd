# The files that are built into the program. An instrument's name leaves out its shelf.
file(GLOB instrument_files CONFIGURE_DEPENDS instruments/*/*.rondo)
list(FILTER instrument_files EXCLUDE REGEX "/instruments/(library|series)/[^/]*$")
file(GLOB series_files CONFIGURE_DEPENDS instruments/series/*.rondo)
file(GLOB library_files CONFIGURE_DEPENDS instruments/library/*.rondo)
file(GLOB tune_files CONFIGURE_DEPENDS assets/tunes/*.mid)
file(GLOB icon_files CONFIGURE_DEPENDS assets/icon/*.png)

# Makes FUNCTION.cpp from the files that follow.
function(embed_files function)
  set(script ${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
  add_custom_command(OUTPUT ${function}.cpp DEPENDS ${ARGN} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} -Dfunction=${function} "-Dpaths=${ARGN}" -Doutput=${function}.cpp
            -P ${script})
endfunction()
