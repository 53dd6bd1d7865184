/* The public headers, and the symbols that go with them. */
#include "tests/plugins/shell.h"

TestSuite(exports, .init = enter_folder, .fini = leave_folder, .timeout = 300);

Test(exports, the_programs_and_the_library_export_the_public_functions_and_no_other) {
  expect_in(shell(0, "sed -n 's/__attribute__(([^ ]* [0-9, ]*))) //;"
                     "s/^PV_API [^(]*[ *]\\([a-z_0-9]*\\)(.*/\\1/p' \"$SOURCE\"/engine/include/proviso/*.h"
                     " | sort | tee declared"),
            "\npv_post\n");
  static const char *const files[] = {"bin/proviso", "bin/provisod", "lib/libproviso.so"};
  /* What has a version, or begins with an underscore, is the C library's or a sanitizer's. */
  for (size_t i = 0; i < sizeof files / sizeof *files; i++)
    shell(0, test_format("nm --dynamic --defined-only --format=just-symbols '%s/%s' | grep -v '@\\|^_' | sort"
                         " | diff declared -",
                         PV_BINARY_DIR, files[i]));
}

Test(exports, the_headers_compile_alone_and_together_as_c_and_as_cxx) {
  shell(0, "cp -r \"$SOURCE/engine/include\" .; cd include; printf '#include <%s>\\n' proviso/*.h > ../all.h; cd ..;"
           "mv all.h include/proviso;" PV_COMPILE " -Iinclude -fsyntax-only -x c include/proviso/*.h;"
           "c++ -std=c++11 -Wall -Wextra -Werror -Iinclude -fsyntax-only -x c++ include/proviso/*.h");
}

Test(exports, cxx_uses_the_names_of_c) {
  write_file("plugin.cpp", "#include <proviso/plugin.h>\n"
                           "const pv_plugin proviso_plugin = {};\n"
                           "pv_space *make() { return pv_space_new(false, 0); }\n");
  const char *symbols = shell(0, "c++ -I\"$SOURCE/engine/include\" -c plugin.cpp; nm --extern-only plugin.o");
  expect_in(symbols, " proviso_plugin\n");
  expect_in(symbols, " U pv_space_new\n");
}
