proviso_test(log proviso_protocol)
target_sources(test_log PRIVATE ${PROJECT_SOURCE_DIR}/daemon/support/log_entry.c)
