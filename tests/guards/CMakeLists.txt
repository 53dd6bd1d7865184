proviso_test(guards proviso_protocol)
