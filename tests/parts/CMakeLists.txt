proviso_test(parts proviso_protocol)
target_sources(
  test_parts PRIVATE ../language/describe.c ../language/enumeration.c ../language/generator.c ../language/sketch.c ../schedules/document.c
                     ../schedules/enumeration.c ../schedules/generator.c ../strategies/run.c)
# Enumeration takes most of the time otherwise.
set_source_files_properties(../schedules/enumeration.c PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all")
