proviso_test(sets proviso_protocol)
