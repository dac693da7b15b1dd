# Two components, which are also two Debian packages: `program`, and `development`, the libraries.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(data ${CMAKE_INSTALL_DATADIR})
# Another system keeps its notices elsewhere, so only a package insists on all of them.
set(make_copyright ${PROJECT_SOURCE_DIR}/cmake/packaging/make-copyright)
set(copyright ${PROJECT_BINARY_DIR}/copyright)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${make_copyright})
get_directory_property(llvm_major DIRECTORY src/native DEFINITION LLVM_VERSION_MAJOR)
execute_process(COMMAND ${make_copyright} ${copyright} ${llvm_major} ERROR_QUIET)
set(CPACK_INSTALL_COMMANDS "'${make_copyright}' '${copyright}' ${llvm_major}")

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME program)
install(TARGETS rondo)
install(FILES ${instrument_files} instruments/general-midi.band DESTINATION ${data}/rondo/instruments)
install(FILES ${series_files} DESTINATION ${data}/rondo/instruments/series)
install(FILES ${library_files} DESTINATION ${data}/rondo/instruments/library)
install(FILES ${tune_files} DESTINATION ${data}/rondo/tunes)
install(FILES README.md ${copyright}/rondo/copyright TYPE DOC)
install(DIRECTORY docs docs/examples TYPE DOC)
install(DIRECTORY assets/screenshots DESTINATION ${CMAKE_INSTALL_DOCDIR}/assets)
install(FILES cmake/packaging/rondo.desktop DESTINATION ${data}/applications)
install(FILES cmake/packaging/rondo.xml DESTINATION ${data}/mime/packages)
install(FILES assets/icon/rondo.svg DESTINATION ${data}/icons/hicolor/scalable/apps)
foreach(size 48 128)
  install(FILES assets/icon/${size}.png RENAME rondo.png
    DESTINATION ${data}/icons/hicolor/${size}x${size}/apps)
endforeach()
install(FILES cmake/packaging/completion.bash RENAME rondo DESTINATION ${data}/bash-completion/completions)
install(FILES cmake/packaging/completion.zsh RENAME _rondo DESTINATION ${data}/zsh/vendor-completions)
# The old page is removed first, since `sudo cmake --install` leaves one that only root can write.
install(CODE "file(REMOVE \"${PROJECT_BINARY_DIR}/rondo.1.gz\")")
install(CODE "execute_process(COMMAND_ERROR_IS_FATAL ANY
  COMMAND \"${PROJECT_SOURCE_DIR}/cmake/packaging/make-manual\" \"$<TARGET_FILE:rondo>\"
  COMMAND gzip -9n OUTPUT_FILE \"${PROJECT_BINARY_DIR}/rondo.1.gz\")")
install(FILES ${PROJECT_BINARY_DIR}/rondo.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME development)
install(FILES ${copyright}/librondo-dev/copyright DESTINATION ${data}/doc/librondo-dev)
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/rondo)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/rondo)
foreach(name stream reading language series)
  set_target_properties(rondo_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(rondo_${name} INTERFACE cxx_std_20)
  install(TARGETS rondo_${name} EXPORT rondo-targets INCLUDES DESTINATION ${headers})
endforeach()
install(DIRECTORY src/stream DESTINATION ${headers} FILES_MATCHING PATTERN *.hpp)
foreach(name coefficient error notation options pade program series)
  install(FILES src/series/${name}.hpp DESTINATION ${headers}/series)
endforeach()
install(FILES src/language/source.hpp src/language/diagnostic.hpp DESTINATION ${headers}/language)
install(EXPORT rondo-targets NAMESPACE rondo:: DESTINATION ${package_folder})
write_basic_package_version_file(rondo-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES cmake/rondo-config.cmake ${PROJECT_BINARY_DIR}/rondo-config-version.cmake
  DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Rondo maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "synthesizer whose instruments are stream equations")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)

set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME rondo)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION
  "A desktop app and a command line that play and render patches, and compute
exact power series in the same language.")
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
if(RONDO_APP)
  set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS libgl1) # loaded only when a window opens
endif()
set(CPACK_DEBIAN_PROGRAM_PACKAGE_RECOMMENDS
  "libasound2-plugins, fonts-inter, fonts-jetbrains-mono, fonts-font-awesome, shared-mime-info")

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME librondo-dev)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION
  "Its lazy streams and exact power series as C++ libraries, for find_package.")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS "libfmt-dev, libflint-dev, libmpfr-dev, pkg-config")
include(CPack)
