# The Python package's compiled parts: the extension module and the command. pip runs this through
# scikit-build-core.
cmake_minimum_required(VERSION 3.21)
project(hausmeans_python LANGUAGES C)

set(HAUSMEANS_BUILD "" CACHE PATH "A build folder whose library and command to take as they are")
get_filename_component(root ${PROJECT_SOURCE_DIR} DIRECTORY)
include(Requirements.cmake)

if(NOT SKBUILD_SCRIPTS_DIR)
  set(SKBUILD_SCRIPTS_DIR bin)
endif()
if(HAUSMEANS_BUILD)
  include(${root}/cmake/Dependencies.cmake)
  add_library(hausmeans::static STATIC IMPORTED)
  set_target_properties(hausmeans::static PROPERTIES
    IMPORTED_LOCATION ${HAUSMEANS_BUILD}/libhausmeans.a
    INTERFACE_INCLUDE_DIRECTORIES ${root}/include
    INTERFACE_LINK_LIBRARIES "${hausmeans_dependencies}")
  install(PROGRAMS ${HAUSMEANS_BUILD}/hausmeans DESTINATION ${SKBUILD_SCRIPTS_DIR})
else()
  add_subdirectory(${root} library)
  set_target_properties(hausmeans PROPERTIES EXCLUDE_FROM_ALL OFF)
  install(TARGETS hausmeans DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()

file(GLOB extension_sources CONFIGURE_DEPENDS extension/*.c)
add_library(_engine MODULE ${extension_sources})
set_target_properties(_engine PROPERTIES
  PREFIX "" SUFFIX .abi3.so C_STANDARD 11 C_VISIBILITY_PRESET hidden)
target_include_directories(_engine SYSTEM PRIVATE ${Python_INCLUDE_DIRS})
target_compile_options(_engine PRIVATE -Wall -Wextra -Wconversion -Wshadow
  $<$<BOOL:${HAUSMEANS_WERROR}>:-Werror>)
target_link_libraries(_engine PRIVATE hausmeans::static)
# The process may hold another libhausmeans, so this copy's names stay inside the module.
target_link_options(_engine PRIVATE LINKER:--exclude-libs,ALL)
install(TARGETS _engine DESTINATION hausmeans)
