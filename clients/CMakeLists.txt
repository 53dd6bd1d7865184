pkg_check_modules(CURL REQUIRED libcurl>=7.66)

# libcurl is loaded when a server is first used (cli/libcurl.c), so only its headers are needed here.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS cli/*.c)
add_executable(proviso ${sources})
target_include_directories(proviso SYSTEM PRIVATE ${CURL_INCLUDE_DIRS})
target_link_libraries(proviso PRIVATE proviso_protocol ${CMAKE_DL_LIBS})
proviso_hosts_plugins(proviso)
install(TARGETS proviso)
