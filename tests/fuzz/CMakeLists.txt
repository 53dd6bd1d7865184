# The programs of scripts/fuzz: fuzz_NAME from targets/NAME.c. Other builds only know how to compile them, for the linters.
file(GLOB shared CONFIGURE_DEPENDS *.c)
file(GLOB targets CONFIGURE_DEPENDS targets/*.c)

if(NOT PROVISO_FUZZ)
  add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL ${shared} ${targets})
  target_link_libraries(fuzz_sources PRIVATE proviso_protocol)
  return()
endif()

# The engine compares numbers that are not in the input, and tracing them would halve its speed.
target_compile_options(proviso_engine PRIVATE -fno-sanitize-coverage=trace-cmp)

add_library(fuzz_support STATIC ${shared})
target_link_libraries(fuzz_support PUBLIC proviso_protocol)
target_compile_options(fuzz_support PRIVATE -fno-sanitize-coverage=trace-cmp)
target_link_options(fuzz_support INTERFACE -fsanitize=fuzzer LINKER:--wrap=clock_gettime)

foreach(source ${targets})
  cmake_path(GET source STEM name)
  add_executable(fuzz_${name} ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzz_support)
endforeach()
