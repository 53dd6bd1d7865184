proviso_test(arithmetic proviso_engine)
target_sources(test_arithmetic PRIVATE ../engine/searching.c)
