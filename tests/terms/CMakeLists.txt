proviso_test(terms proviso_test_support proviso_protocol)
target_sources(test_terms PRIVATE ../daemon/fixtures.c)
