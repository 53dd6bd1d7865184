proviso_test(cli proviso_test_support)
target_compile_definitions(test_cli PRIVATE PV_CLIENT="$<TARGET_FILE:proviso>")
add_dependencies(test_cli proviso)
