cmake_minimum_required(VERSION 3.21)
project(Proviso VERSION 0.1.0 LANGUAGES C)

option(PROVISO_TESTS "Build the tests (needs Criterion)" OFF)
option(PROVISO_CHECKING "Keep assertions, and verify every reason that a propagator gives" OFF)
option(PROVISO_WERROR "Treat warnings as errors" OFF)
set(PROVISO_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize: 'address,undefined' or 'thread'")

include(cmake/Compiler.cmake)
include(GNUInstallDirs)
set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ
                                                WORLD_EXECUTE)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

foreach(part engine protocol daemon clients)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt)
    add_subdirectory(${part})
  endif()
endforeach()
add_subdirectory(deploy)
add_subdirectory(tests/bench/programs)

if(PROVISO_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Package.cmake)
