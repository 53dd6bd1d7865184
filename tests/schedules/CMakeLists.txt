proviso_test(schedules proviso_protocol)
target_sources(test_schedules PRIVATE ../strategies/run.c)
# Enumeration takes most of the time otherwise.
set_source_files_properties(enumeration.c PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")
