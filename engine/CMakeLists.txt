file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(proviso_engine STATIC ${sources})
target_link_libraries(proviso_engine PUBLIC m Threads::Threads ${CMAKE_DL_LIBS})
if(CMAKE_BUILD_TYPE STREQUAL Debug AND NOT PROVISO_UNOPTIMISED)
  target_compile_options(proviso_engine PRIVATE -O1) # the tests spend most of their time here
endif()

# The same objects make the shared library. Nothing may replace a public function, so calls to them can be inlined.
set_target_properties(proviso_engine PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_options(proviso_engine PRIVATE -fno-semantic-interposition)

add_library(proviso_shared SHARED $<TARGET_OBJECTS:proviso_engine>)
target_link_libraries(proviso_shared PRIVATE proviso_engine)
target_link_options(proviso_shared PRIVATE LINKER:-Bsymbolic-functions LINKER:--gc-sections)
set_target_properties(proviso_shared PROPERTIES OUTPUT_NAME proviso SOVERSION 1 VERSION 1.${PROJECT_VERSION}
                                                LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Gives a program the whole engine, and exports the public functions, which alone are visible, for plugins to call.
function(proviso_hosts_plugins program)
  target_sources(${program} PRIVATE $<TARGET_OBJECTS:proviso_engine>)
  target_link_options(${program} PRIVATE LINKER:--dynamic-list=${PROJECT_SOURCE_DIR}/cmake/exports.list)
endfunction()

# The pkg-config file finds the rest from its own place, so `cmake --install --prefix` may choose any.
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_LIBDIR}
           OUTPUT_VARIABLE headers_from_library)
configure_file(${PROJECT_SOURCE_DIR}/cmake/proviso.pc.in proviso.pc @ONLY)
install(TARGETS proviso_shared)
install(DIRECTORY include/proviso TYPE INCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/proviso.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
