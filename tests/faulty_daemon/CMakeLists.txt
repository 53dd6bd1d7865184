# The daemon with a solver that reports a fault of its own, for the tests in tests/daemon.
add_executable(faulty_daemon fault.c)
target_link_libraries(faulty_daemon PRIVATE proviso_daemon)
target_link_options(faulty_daemon PRIVATE LINKER:--wrap=pv_solver_step)
