pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

# When a test's deadline comes before that of one that is running, Criterion 2.4.1 leaks the latter's timer, and
# LeakSanitizer fails the run. That depends on timing, so it is ruled out here.
function(require_one_timeout name)
  set(timeouts)
  foreach(source ${ARGN})
    file(READ ${source} text)
    string(REGEX MATCHALL "\\.timeout = [0-9]+" found "${text}")
    list(APPEND timeouts ${found})
  endforeach()
  list(REMOVE_DUPLICATES timeouts)
  list(LENGTH timeouts count)
  if(count GREATER 1)
    message(FATAL_ERROR "The tests of test_${name} need one timeout, but have ${timeouts}")
  endif()
endfunction()

# One Criterion program, test_NAME, from every C file of the calling folder. Further arguments are its libraries.
function(proviso_test name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  require_one_timeout(${name} ${sources})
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
