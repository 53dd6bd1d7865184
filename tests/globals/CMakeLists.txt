proviso_test(globals proviso_engine)
