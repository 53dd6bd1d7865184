# The daemon with faults planted in it, for the tests in tests/daemon and tests/trials.
add_executable(faulty_daemon fault.c)
target_link_libraries(faulty_daemon PRIVATE proviso_daemon)
target_link_options(faulty_daemon PRIVATE LINKER:--wrap=pv_solver_step,--wrap=pv_solver_new)

add_executable(fused_daemon fuse.c)
target_link_libraries(fused_daemon PRIVATE proviso_daemon)
target_link_options(fused_daemon PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
