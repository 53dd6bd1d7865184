proviso_test(trials proviso_test_support)
target_sources(test_trials PRIVATE ../daemon/fixtures.c)
target_compile_definitions(test_trials PRIVATE PV_FUSED_DAEMON="$<TARGET_FILE:fused_daemon>")
add_dependencies(test_trials fused_daemon)
