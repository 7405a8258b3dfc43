# Build options and compiler flags. They hold for this directory and below, so a project that
# includes this one keeps its own.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  option(BUILD_TESTING "Build the tests" ON)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
option(HAUSMEANS_WERROR "Treat warnings as errors" OFF)
option(HAUSMEANS_FUZZ "Link the harnesses in tests/fuzz with libFuzzer (needs clang)" OFF)
set(HAUSMEANS_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")
option(HAUSMEANS_ASSERTS "Check the library's invariants, as a sanitizer build does" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_definitions(_GNU_SOURCE)

# Fused multiply-adds would round differently from one CPU to the next.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math -Wall -Wextra)

set(strict_warnings -Wconversion -Wshadow -Wmissing-prototypes)
if(HAUSMEANS_WERROR)
  list(APPEND strict_warnings -Werror)
endif()

if(HAUSMEANS_ASSERTS OR HAUSMEANS_SANITIZE)
  add_compile_definitions(HM_ASSERTS)
endif()

if(HAUSMEANS_SANITIZE)
  add_compile_options(-g1 -fsanitize=${HAUSMEANS_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${HAUSMEANS_SANITIZE})
endif()
