proviso_test(language proviso_protocol)
target_sources(test_language PRIVATE ../strategies/run.c)
