# What `cmake --install` and CPack deliver.

include(CMakePackageConfigHelpers)

set_target_properties(embrittle PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(embrittle_program PROPERTIES
  INSTALL_RPATH "$ORIGIN/${library_from_program}" INSTALL_RPATH_USE_LINK_PATH ON)

set(data_directory ${CMAKE_INSTALL_DATADIR}/embrittle)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/embrittle)
install(TARGETS embrittle EXPORT embrittle)
install(TARGETS embrittle_program)
install(DIRECTORY include/embrittle TYPE INCLUDE)
install(PROGRAMS scripts/plot TYPE BIN RENAME embrittle-plot)
install(DIRECTORY scripts/embrittle_plot DESTINATION ${data_directory}/python
  FILES_MATCHING PATTERN "*.py" PATTERN "*.html" PATTERN "*.css" PATTERN "*.js"
  PATTERN __pycache__ EXCLUDE)
install(DIRECTORY prm examples DESTINATION ${data_directory})
install(DIRECTORY doc benchmarks DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN __pycache__ EXCLUDE)
install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)

install(EXPORT embrittle NAMESPACE embrittle:: DESTINATION ${package_directory}
  FILE embrittle-targets.cmake)
configure_package_config_file(cmake/embrittle-config.cmake.in embrittle-config.cmake
  INSTALL_DESTINATION ${package_directory})
write_basic_package_version_file(embrittle-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/embrittle-config.cmake
  ${PROJECT_BINARY_DIR}/embrittle-config-version.cmake DESTINATION ${package_directory})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The embrittle developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Predicts when and where metal cracks under load and hydrogen")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "openmpi-bin, python3, python3-jinja2, python3-matplotlib, python3-numpy, python3-pandas")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libdeal.ii-dev, mold, libopenblas0")
include(CPack)
