proviso_test(tables proviso_engine)
