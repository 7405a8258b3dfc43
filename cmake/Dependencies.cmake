# The libraries that libhausmeans links. The installed package includes this file too, for those
# who link the static library.

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(HAUSMEANS_DEPS REQUIRED IMPORTED_TARGET libzstd libprotobuf-c minizip yajl)

set(hausmeans_dependencies PkgConfig::HAUSMEANS_DEPS EXPAT::EXPAT ZLIB::ZLIB Threads::Threads m)
