proviso_test(engine proviso_engine)
