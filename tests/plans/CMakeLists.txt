proviso_test(plans proviso_protocol)
