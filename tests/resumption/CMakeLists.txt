proviso_test(resumption proviso_protocol)
target_sources(test_resumption PRIVATE ../engine/shop.c ../language/describe.c ../language/enumeration.c
                                       ../language/generator.c ../strategies/run.c)
