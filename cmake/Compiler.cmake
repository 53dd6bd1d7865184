# Language level, warnings, optimisation and sanitizers, for every target.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_C_FLAGS_RELEASE "-O2 -g -DNDEBUG")
set(CMAKE_C_FLAGS_DEBUG "-Og -g")

add_compile_definitions(_GNU_SOURCE PV_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla -Wundef)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/engine/include)

if(PROVISO_WERROR)
  add_compile_options(-Werror)
endif()

if(PROVISO_CHECKING)
  add_compile_definitions(PV_CHECKING)
  add_compile_options(-UNDEBUG)
endif()

option(PROVISO_SYMBOLS "Keep debugging information in an optimised build, which makes it slower to build" ON)
if(NOT PROVISO_SYMBOLS)
  string(REPLACE " -g" "" CMAKE_C_FLAGS_RELEASE "${CMAKE_C_FLAGS_RELEASE}")
endif()

option(PROVISO_FUZZ "With the tests, build the targets of scripts/fuzz (needs Clang)" OFF)
option(PROVISO_UNOPTIMISED "Build as quickly as can be, for a short run" OFF)
if(PROVISO_UNOPTIMISED)
  add_compile_options(-O0)
endif()
if(PROVISO_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link -gline-tables-only)
endif()

if(PROVISO_SANITIZE)
  # Line tables are all that a sanitizer's report needs, and full debugging information is slow to make.
  add_compile_options(-fsanitize=${PROVISO_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_link_options(-fsanitize=${PROVISO_SANITIZE})
elseif(CMAKE_BUILD_TYPE STREQUAL Release AND NOT DEFINED CMAKE_INTERPROCEDURAL_OPTIMIZATION)
  # Propagators reach the kernel through its public functions; link-time optimisation inlines them.
  include(CheckIPOSupported)
  check_ipo_supported(RESULT CMAKE_INTERPROCEDURAL_OPTIMIZATION)
endif()
