pkg_check_modules(CHECK REQUIRED IMPORTED_TARGET check)
find_library(CSV_LIBRARY csv REQUIRED) # the twin of the table splitter
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR} ${generated_dir})
target_compile_definitions(test_support PUBLIC TEST_SOURCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(test_support PUBLIC
  hausmeans_static ${hausmeans_dependencies} PkgConfig::CHECK ${CSV_LIBRARY})
set(wrap_allocations -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc)
target_link_options(test_support INTERFACE
  ${wrap_allocations} -Wl,--wrap=_tcase_add_test,--undefined=__wrap_malloc)

add_executable(short_of_memory cli/short_of_memory.c support/failing_allocator.c)
target_include_directories(short_of_memory PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(short_of_memory hausmeans_command)
target_link_options(short_of_memory PRIVATE ${wrap_allocations})

# A locale with a decimal comma, for the tests that numbers ignore it. Few machines have one.
set(locales ${CMAKE_CURRENT_BINARY_DIR}/locales)
if(EXISTS /usr/share/i18n/locales/de_DE)
  file(MAKE_DIRECTORY ${locales})
  add_custom_command(OUTPUT ${locales}/de_DE/LC_NUMERIC VERBATIM
    COMMAND localedef --inputfile=de_DE --charmap=ISO-8859-1 ${locales}/de_DE)
  add_custom_target(comma_locale ALL DEPENDS ${locales}/de_DE/LC_NUMERIC)
endif()

# Each test_NAME.c is one Check suite and one program.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS core/test_*.c stream/test_*.c)
foreach(suite ${suites})
  get_filename_component(name ${suite} NAME_WE)
  add_executable(${name} ${suite})
  target_link_libraries(${name} test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES
    LABELS suite SKIP_RETURN_CODE 77 ENVIRONMENT LOCPATH=${locales})
  # Emulated floating point is tens of times slower.
  if(CMAKE_CROSSCOMPILING AND suite MATCHES "/core/(certificate|coreset|search|solve)/")
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT HAUSMEANS_FEW_ROUNDS=1)
  endif()
endforeach()

add_subdirectory(fuzz)

# The C examples, as a user builds them: with the public header alone. tests/cli checks their output.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.c)
foreach(example ${examples})
  get_filename_component(name ${example} NAME_WE)
  add_executable(example_${name} ${example})
  target_compile_options(example_${name} PRIVATE ${strict_warnings})
  target_link_libraries(example_${name} hausmeans_static)
endforeach()
