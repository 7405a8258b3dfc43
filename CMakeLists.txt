cmake_minimum_required(VERSION 3.21)

file(STRINGS include/hausmeans/base.h version_line REGEX "#define HM_VERSION ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(hausmeans VERSION ${version} LANGUAGES C
  DESCRIPTION "k-means on segments and polylines under the Hausdorff distance")

include(GNUInstallDirs)
include(cmake/Options.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Library.cmake)
include(cmake/Assets.cmake)

file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS tools/cli/*.c)
add_library(hausmeans_command OBJECT ${command_sources})
target_include_directories(hausmeans_command PRIVATE tools/cli)
target_compile_options(hausmeans_command PRIVATE ${strict_warnings})
target_link_libraries(hausmeans_command PUBLIC hausmeans_static)
add_executable(hausmeans)
target_link_libraries(hausmeans PRIVATE hausmeans_command)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
  add_executable(decode_only tools/bench/decode_only.c)
  target_compile_options(decode_only PRIVATE ${strict_warnings})
  target_link_libraries(decode_only PRIVATE hausmeans_static)
else()
  # Another project builds only what it uses.
  set_target_properties(
    hausmeans hausmeans_command hausmeans_objects hausmeans_shared hausmeans_static
    PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(PROJECT_IS_TOP_LEVEL AND BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
