# Benchmarks that time the engine from C. They are built with the tests, or when asked for by name.
add_executable(bench_cloning cloning.c)
target_link_libraries(bench_cloning PRIVATE proviso_protocol)
if(NOT PROVISO_TESTS)
  set_target_properties(bench_cloning PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
