pkg_check_modules(DAEMON REQUIRED IMPORTED_TARGET libuv libmicrohttpd gnutls sqlite3 libpq)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)

set(protocol ${PROJECT_SOURCE_DIR}/protocol)
set(embed ${CMAKE_CURRENT_SOURCE_DIR}/embed_openapi.cmake)
add_custom_command(
  OUTPUT openapi.c
  COMMAND ${CMAKE_COMMAND} -DPROTOCOL=${protocol} -DOUTPUT=openapi.c -P ${embed}
  DEPENDS ${embed} ${protocol}/openapi.json ${protocol}/problem.schema.json
  VERBATIM)

set(page ${PROJECT_SOURCE_DIR}/clients/web)
set(examples ${PROJECT_SOURCE_DIR}/examples)
set(embed ${CMAKE_CURRENT_SOURCE_DIR}/embed_page.cmake)
file(GLOB_RECURSE page_files CONFIGURE_DEPENDS ${page}/*.html ${page}/*.js ${page}/*.css ${page}/*.svg)
file(GLOB example_files CONFIGURE_DEPENDS ${examples}/*.json ${examples}/*.csv ${examples}/shop-*.txt)
add_custom_command(
  OUTPUT page.c
  COMMAND ${CMAKE_COMMAND} -DPAGE=${page} "-DFILES=${page_files};${example_files}" -DOUTPUT=page.c -P ${embed}
  DEPENDS ${embed} ${page_files} ${example_files}
  VERBATIM)

add_library(proviso_daemon OBJECT ${sources} ${CMAKE_CURRENT_BINARY_DIR}/openapi.c ${CMAKE_CURRENT_BINARY_DIR}/page.c)
target_link_libraries(proviso_daemon PUBLIC proviso_protocol PkgConfig::DAEMON)

add_executable(provisod)
target_link_libraries(provisod PRIVATE proviso_daemon)
proviso_hosts_plugins(provisod)
install(TARGETS provisod)
