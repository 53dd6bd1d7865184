pkg_check_modules(DAEMON REQUIRED IMPORTED_TARGET libuv libmicrohttpd gnutls sqlite3 libpq)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

set(protocol ${PROJECT_SOURCE_DIR}/protocol)
set(embed ${CMAKE_CURRENT_SOURCE_DIR}/embed_openapi.cmake)
add_custom_command(
  OUTPUT openapi.c
  COMMAND ${CMAKE_COMMAND} -DPROTOCOL=${protocol} -DOUTPUT=openapi.c -P ${embed}
  DEPENDS ${embed} ${protocol}/openapi.json ${protocol}/problem.schema.json
  VERBATIM)

add_library(proviso_daemon OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/openapi.c)
target_link_libraries(proviso_daemon PUBLIC proviso_protocol PkgConfig::DAEMON)

add_executable(provisod)
target_link_libraries(provisod PRIVATE proviso_daemon)
proviso_hosts_plugins(provisod)
install(TARGETS provisod)
