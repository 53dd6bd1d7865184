/* Plugins that neither program starts with. */
#include "tests/plugins/shell.h"

TestSuite(refusals, .init = enter_folder, .fini = leave_folder, .timeout = 300);

static void build_variant(const char *name, const char *edit) {
  shell(0, test_format("sed '%s' \"$SOURCE/examples/plugins/less_equal.c\""
                       " | cc -shared -fPIC -w -I\"$SOURCE/engine/include\" -x c - -o %s",
                       edit, name));
}

/* Were the daemon to accept the plugin, it would refuse the address instead of running on. */
static void expect_refusal(const char *environment, const char *flags, const char *cause) {
  expect_in(shell(2, test_format("echo {} | %s proviso solve - %s", environment, flags)), cause);
  expect_in(shell(2, test_format("%s provisod --listen 127.0.0.1:none %s", environment, flags)), cause);
}

Test(refusals, a_file_that_is_no_plugin) {
  expect_refusal("", "--plugin absent.so", "--plugin: cannot load the plugin 'absent.so': No such file");
  expect_refusal("PROVISO_PLUGIN=:absent.so", "", "PROVISO_PLUGIN: cannot load the plugin 'absent.so'");
  expect_refusal("", "--plugin libm.so.6", "No such file");
  expect_refusal("", "--plugin .", "not a regular file");
  expect_refusal("", "--plugin", "needs a value");
  write_file("text.so", "not a library\n");
  expect_refusal("", "--plugin text.so", "'text.so': file too short");
  build_variant("nameless.so", "s/proviso_plugin/another/");
  expect_refusal("", "--plugin nameless.so", "does not define the symbol proviso_plugin");
  build_variant("private.so", "s/pv_post(/pv_push_level(/");
  expect_refusal("", "--plugin private.so", "undefined symbol: pv_push_level");
}

Test(refusals, another_version_or_a_name_that_is_taken) {
  build_variant("later.so", "s/PV_INTERFACE_VERSION/2/");
  expect_refusal("", "--plugin later.so", "built for interface version 2, but this program has version 1");
  build_variant("le.so", "s/\"less_equal\"/\"le\"/");
  expect_refusal("", "--plugin=le.so", "the operator \"le\" clashes with a built-in one");
  build_variant("one.so", "");
  shell(0, "cp one.so two.so");
  static const char clash[] = "'two.so': the operator \"less_equal\" clashes with one of the plugin \"order\"";
  expect_refusal("", "--plugin one.so --plugin two.so", clash);
  expect_refusal("PROVISO_PLUGIN=one.so:two.so", "", clash);
  shell(0, "echo {} | PROVISO_PLUGIN=absent.so proviso convert - --plugin one.so");
}
