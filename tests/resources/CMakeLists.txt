proviso_test(resources proviso_engine)
target_sources(test_resources PRIVATE ../tables/trial.c)
