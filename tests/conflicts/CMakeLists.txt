proviso_test(conflicts proviso_protocol)
target_sources(test_conflicts PRIVATE ../schedules/document.c ../schedules/enumeration.c ../schedules/generator.c
                                      ../language/describe.c ../language/enumeration.c ../language/generator.c)
# Enumeration takes most of the time otherwise.
set_source_files_properties(../schedules/enumeration.c PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")
