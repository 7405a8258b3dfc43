# libhausmeans: one set of objects, as a static and as a shared library.

find_program(PROTOC_C protoc-c REQUIRED)
set(generated_dir ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated_dir})
file(GLOB schemas CONFIGURE_DEPENDS proto/*.proto)
set(generated_sources)
foreach(schema ${schemas})
  get_filename_component(name ${schema} NAME_WE)
  set(stem ${generated_dir}/${name}.pb-c)
  add_custom_command(OUTPUT ${stem}.c ${stem}.h DEPENDS ${schemas} VERBATIM
    COMMAND ${PROTOC_C} -I${PROJECT_SOURCE_DIR}/proto --c_out=${generated_dir} ${schema})
  list(APPEND generated_sources ${stem}.c)
endforeach()
add_custom_target(hausmeans_schemas DEPENDS ${generated_sources})

# A file's name says which instruction set it is compiled for; core/base/cpu.h picks at run time.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS core/*.c stream/*.c)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  add_compile_definitions(HM_X86)
else()
  list(FILTER sources EXCLUDE REGEX "_avx(2|512)\\.c$")
endif()
foreach(source ${sources})
  set(flags ${strict_warnings})
  if(source MATCHES "_avx2\\.c$")
    list(APPEND flags -mavx2 -mfma -mbmi -mbmi2)
  elseif(source MATCHES "_avx512\\.c$")
    list(APPEND flags -mavx512f -mavx512dq -mavx512bw -mavx512vl -mfma -mbmi -mbmi2)
  endif()
  # Coverage of the arithmetic would slow a fuzzer down and tell it nothing about the parsers.
  if(HAUSMEANS_FUZZ AND NOT source MATCHES "/core/(geometry|search|certificate)/")
    list(APPEND flags -fsanitize=fuzzer-no-link)
  endif()
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "${flags}")
endforeach()

add_library(hausmeans_objects OBJECT ${sources} ${generated_sources})
add_dependencies(hausmeans_objects hausmeans_schemas)
set_target_properties(hausmeans_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_compile_options(hausmeans_objects PRIVATE -fno-semantic-interposition)
target_include_directories(hausmeans_objects PRIVATE include . ${generated_dir})
target_link_libraries(hausmeans_objects PRIVATE ${hausmeans_dependencies})

add_library(hausmeans_static STATIC $<TARGET_OBJECTS:hausmeans_objects>)
add_library(hausmeans_shared SHARED $<TARGET_OBJECTS:hausmeans_objects>)
foreach(library hausmeans_static hausmeans_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME hausmeans)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ${hausmeans_dependencies})
endforeach()
set_target_properties(hausmeans_static PROPERTIES EXPORT_NAME static)
set_target_properties(hausmeans_shared PROPERTIES EXPORT_NAME hausmeans
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_link_options(hausmeans_shared PRIVATE
  LINKER:--as-needed LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)

add_library(hausmeans::hausmeans ALIAS hausmeans_shared)
add_library(hausmeans::static ALIAS hausmeans_static)
