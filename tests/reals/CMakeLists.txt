pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr)
proviso_test(reals proviso_test_support proviso_protocol PkgConfig::MPFR)
target_sources(test_reals PRIVATE ../daemon/fixtures.c)
