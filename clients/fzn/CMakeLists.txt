file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(fzn-proviso ${sources})
target_link_libraries(fzn-proviso PRIVATE proviso_client)
install(TARGETS fzn-proviso)

# The configuration names the program and the library by relative paths, so that it works under any prefix.
set(programs ../../../bin)
configure_file(proviso.msc.in ${PROJECT_BINARY_DIR}/share/minizinc/solvers/proviso.msc @ONLY)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/library ${PROJECT_BINARY_DIR}/share/minizinc/proviso SYMBOLIC)

file(RELATIVE_PATH programs ${CMAKE_INSTALL_FULL_DATADIR}/minizinc/solvers ${CMAKE_INSTALL_FULL_BINDIR})
configure_file(proviso.msc.in proviso.msc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/proviso.msc DESTINATION ${CMAKE_INSTALL_DATADIR}/minizinc/solvers)
install(DIRECTORY library/ DESTINATION ${CMAKE_INSTALL_DATADIR}/minizinc/proviso)
