# What tests need to run the real daemon and talk to it.
pkg_check_modules(SUPPORT REQUIRED IMPORTED_TARGET libcurl jansson)
file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(proviso_test_support STATIC ${sources})
target_link_libraries(proviso_test_support PUBLIC PkgConfig::CRITERION PkgConfig::SUPPORT proviso_engine)
target_compile_definitions(proviso_test_support PRIVATE PV_DAEMON="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/provisod")
if(TARGET provisod)
  add_dependencies(proviso_test_support provisod)
endif()
