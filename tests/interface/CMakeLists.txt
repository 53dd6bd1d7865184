proviso_test(interface proviso_engine)
target_sources(test_interface PRIVATE ../engine/searching.c)

# Each example plugin is linked in under a name of its own.
foreach(example less_equal route byte)
  set(source ${PROJECT_SOURCE_DIR}/examples/plugins/${example}.c)
  target_sources(test_interface PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS proviso_plugin=${example}_plugin)
endforeach()
