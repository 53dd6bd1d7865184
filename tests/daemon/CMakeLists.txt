proviso_test(daemon proviso_test_support)
target_compile_definitions(test_daemon PRIVATE PV_FAULTY_DAEMON="$<TARGET_FILE:faulty_daemon>")
add_dependencies(test_daemon faulty_daemon)
