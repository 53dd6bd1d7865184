proviso_test(plugins proviso_test_support)
add_dependencies(test_plugins proviso proviso_shared)

# What is built against the installed files needs the sanitizers that they were built with.
set(compile "${CMAKE_C_COMPILER} -std=c11 -Wall -Wextra -Wpedantic -Werror")
if(PROVISO_SANITIZE)
  string(APPEND compile " -fsanitize=${PROVISO_SANITIZE}")
endif()
target_compile_definitions(
  test_plugins PRIVATE PV_COMPILE="${compile}" PV_CMAKE="${CMAKE_COMMAND}" PV_BINARY_DIR="${PROJECT_BINARY_DIR}"
                       PV_LIBRARY_DIR="${CMAKE_INSTALL_LIBDIR}")
