pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

# One Criterion program, test_NAME, from every C file of the calling folder. Further arguments are its libraries.
function(proviso_test name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE PkgConfig::CRITERION ${ARGN})
  target_compile_definitions(test_${name} PRIVATE PV_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${name} COMMAND test_${name})
  # Without these, Criterion reports success after a leak or undefined behaviour.
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "ASAN_OPTIONS=abort_on_error=1;UBSAN_OPTIONS=halt_on_error=1")
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
