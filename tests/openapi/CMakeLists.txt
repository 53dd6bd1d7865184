# The system's Python, since that is the one for which Debian installs jsonschema.
set(PROVISO_TEST_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python 3 that has jsonschema")
add_test(NAME openapi COMMAND ${PROVISO_TEST_PYTHON} -B -m openapi WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests)
set_property(TEST openapi PROPERTY ENVIRONMENT ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=halt_on_error=1
                                               DAEMON=$<TARGET_FILE:provisod> FAULTY_DAEMON=$<TARGET_FILE:faulty_daemon>)
