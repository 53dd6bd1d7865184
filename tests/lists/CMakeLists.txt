proviso_test(lists proviso_protocol)
