# What `cmake --install` puts where, and the Debian package of the same files.
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/hausmeans)
install(TARGETS hausmeans)
install(TARGETS hausmeans_shared EXPORT hausmeans-shared)
install(TARGETS hausmeans_static EXPORT hausmeans-static)
install(DIRECTORY include/ TYPE INCLUDE)
install(FILES ${schemas} DESTINATION ${CMAKE_INSTALL_DATADIR}/hausmeans/proto)
install(PROGRAMS tools/dask/hausmeans_dask.py TYPE BIN RENAME hausmeans-dask)
install(DIRECTORY python/hausmeans_shards DESTINATION share/hausmeans/python
  PATTERN __pycache__ EXCLUDE)
install(FILES tools/cli/hausmeans.1 tools/dask/hausmeans-dask.1
  DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES tools/cli/hausmeans.bash RENAME hausmeans
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES stream/plot/assets/leaflet-licence.txt README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

install(EXPORT hausmeans-shared NAMESPACE hausmeans:: DESTINATION ${package_dir})
install(EXPORT hausmeans-static NAMESPACE hausmeans:: DESTINATION ${package_dir})
write_basic_package_version_file(hausmeans-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/hausmeans-config.cmake cmake/Dependencies.cmake
  ${PROJECT_BINARY_DIR}/hausmeans-config-version.cmake DESTINATION ${package_dir})

# The prefix may still change at install time, so hausmeans.pc finds it from its own place.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR
  BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR} OUTPUT_VARIABLE include_from_lib)
configure_file(cmake/hausmeans.pc.in hausmeans.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/hausmeans.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The hausmeans project")
set(CPACK_PACKAGE_DESCRIPTION
  "Finds the k typical routes in any number of tracks, in one pass and in bounded\nmemory. This package holds the command, the C library and the Dask driver.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# For the Dask driver, for the formats that converters read, and to link the static library.
file(STRINGS tools/setup/packages.txt library_packages REGEX "^libraries:")
string(REPLACE "libraries:" "python3-distributed gdal-bin gpsbabel" suggested ${library_packages})
string(REPLACE " " ", " CPACK_DEBIAN_PACKAGE_SUGGESTS ${suggested})
include(CPack)
