pkg_check_modules(DAEMON REQUIRED IMPORTED_TARGET libuv libmicrohttpd sqlite3)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(proviso_daemon OBJECT ${sources})
target_link_libraries(proviso_daemon PUBLIC proviso_protocol PkgConfig::DAEMON)

add_executable(provisod)
target_link_libraries(provisod PRIVATE proviso_daemon)
proviso_hosts_plugins(provisod)
install(TARGETS provisod)
