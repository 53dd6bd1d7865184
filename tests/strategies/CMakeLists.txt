proviso_test(strategies proviso_protocol)
target_sources(test_strategies PRIVATE ../engine/shop.c ../language/describe.c ../language/enumeration.c
                                       ../language/generator.c ../language/sketch.c)
