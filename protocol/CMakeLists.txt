pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson>=2.14)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(proviso_protocol STATIC ${sources})
target_link_libraries(proviso_protocol PUBLIC proviso_engine PkgConfig::JANSSON)
