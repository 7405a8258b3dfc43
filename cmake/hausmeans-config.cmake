# find_package(hausmeans) gives hausmeans::hausmeans, the shared library, which needs nothing else.
# find_package(hausmeans COMPONENTS static) also gives hausmeans::static, which needs the
# development files of the libraries that it uses.
include(${CMAKE_CURRENT_LIST_DIR}/hausmeans-shared.cmake)

foreach(component IN LISTS hausmeans_FIND_COMPONENTS)
  if(component STREQUAL "static")
    include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
    include(${CMAKE_CURRENT_LIST_DIR}/hausmeans-static.cmake)
    set(hausmeans_static_FOUND TRUE)
  elseif(hausmeans_FIND_REQUIRED_${component})
    set(hausmeans_FOUND FALSE)
    set(hausmeans_NOT_FOUND_MESSAGE "hausmeans has no component ${component}; it has: static")
  endif()
endforeach()
