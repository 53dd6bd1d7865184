proviso_test(pool proviso_engine)
target_sources(test_pool PRIVATE ${PROJECT_SOURCE_DIR}/daemon/jobs/pool.c)
target_link_options(test_pool PRIVATE LINKER:--wrap=clock_gettime)
