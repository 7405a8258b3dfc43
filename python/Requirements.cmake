# Names the Debian packages of all that a build lacks, in one message. pip shows little else that a
# user could act on.

set(missing)
macro(require found package)
  if(NOT ${found})
    list(APPEND missing ${package})
  endif()
endmacro()

find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
require(Python_Development.Module_FOUND python3-dev)
find_program(PROTOC_C protoc-c)
require(PROTOC_C protobuf-c-compiler)
find_package(EXPAT QUIET)
require(EXPAT_FOUND libexpat1-dev)
find_package(ZLIB QUIET)
require(ZLIB_FOUND zlib1g-dev)
find_package(PkgConfig QUIET)
require(PKG_CONFIG_FOUND pkgconf)

foreach(pair libzstd=libzstd-dev libprotobuf-c=libprotobuf-c-dev yajl=libyajl-dev
    minizip=libminizip-dev)
  string(REPLACE = ";" pair ${pair})
  list(GET pair 0 module)
  list(GET pair 1 package)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(probe_${module} QUIET ${module})
  endif()
  require(probe_${module}_FOUND ${package})
endforeach()

if(missing)
  # Leaflet is needed for explore() alone, so it never stops a build.
  if(NOT EXISTS /usr/share/javascript/leaflet)
    list(APPEND missing libjs-leaflet)
  endif()
  list(JOIN missing " " missing)
  message(FATAL_ERROR "hausmeans needs system packages that are missing. On Debian or Ubuntu:\n"
    "  sudo apt-get install ${missing}\n")
endif()
