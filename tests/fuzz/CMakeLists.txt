# The programs of scripts/fuzz: fuzz_NAME from targets/NAME.c. Other builds only know how to compile them, for the linters.
file(GLOB shared CONFIGURE_DEPENDS *.c)
file(GLOB targets CONFIGURE_DEPENDS targets/*.c)

if(NOT PROVISO_FUZZ)
  add_library(fuzz_sources OBJECT EXCLUDE_FROM_ALL ${shared} ${targets} http/client.c)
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

# Only the parsers are linked: the linker drops the functions beside them, which need the rest of the daemon.
set(daemon_parsers http/access.c http/stream.c http/tokens.c store/events.c support/number.c)
list(TRANSFORM daemon_parsers PREPEND ${PROJECT_SOURCE_DIR}/daemon/)
file(GLOB_RECURSE client CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/clients/cli/*.c)
list(FILTER client EXCLUDE REGEX "/(main|libcurl)\\.c$")
target_sources(fuzz_http PRIVATE http/client.c ${daemon_parsers} ${client})
target_compile_options(fuzz_http PRIVATE -ffunction-sections -fdata-sections)
target_link_options(fuzz_http PRIVATE LINKER:--gc-sections,-z,start-stop-gc,--wrap=write,--wrap=terminal_width,--wrap=catch_interrupts)
