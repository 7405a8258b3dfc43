# A project that uses hausmeans: fetched if HAUSMEANS_URL names a repository, else as installed.
cmake_minimum_required(VERSION 3.21)
project(consumer C CXX)
include(CTest)

if(HAUSMEANS_URL)
  include(FetchContent)
  FetchContent_Declare(hausmeans GIT_REPOSITORY ${HAUSMEANS_URL} GIT_TAG main)
  FetchContent_MakeAvailable(hausmeans)
else()
  find_package(hausmeans 1.0 REQUIRED COMPONENTS static)
endif()

get_directory_property(options COMPILE_OPTIONS)
if(options OR CMAKE_BUILD_TYPE OR CMAKE_C_STANDARD OR TARGET test_support)
  message(FATAL_ERROR "hausmeans forced its settings or its tests on this project")
endif()

foreach(library hausmeans static)
  add_executable(uses_${library} main.cpp)
  target_compile_options(uses_${library} PRIVATE -Wall -Wextra -Wpedantic -Werror)
  target_link_libraries(uses_${library} hausmeans::${library})
  add_test(NAME uses_${library} COMMAND uses_${library})
endforeach()
