pkg_check_modules(CURL REQUIRED libcurl>=7.66)

# libcurl is loaded when a server is first used (cli/libcurl.c), so only its headers are needed here.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS cli/*.c)
list(FILTER sources EXCLUDE REGEX "/cli/main\\.c$")
add_library(proviso_client STATIC ${sources})
target_include_directories(proviso_client SYSTEM PRIVATE ${CURL_INCLUDE_DIRS})
target_link_libraries(proviso_client PUBLIC proviso_protocol ${CMAKE_DL_LIBS})

add_executable(proviso cli/main.c)
target_link_libraries(proviso PRIVATE proviso_client)
proviso_hosts_plugins(proviso)
install(TARGETS proviso)

add_subdirectory(fzn)
