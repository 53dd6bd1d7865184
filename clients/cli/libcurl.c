/* Finds libcurl's functions at run time. */
#include "clients/cli/libcurl.h"

#include "clients/cli/output.h"

#include <dlfcn.h>
#include <stddef.h>
#include <string.h>

static const struct {
  const char *name;
  size_t offset;
} functions[] = {
#define ENTRY(name) {"curl_" #name, offsetof(libcurl, name)},
    LIBCURL_FUNCTIONS(ENTRY)
#undef ENTRY
};

static bool find_functions(libcurl *curl, void *library) {
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    void *address = dlsym(library, functions[i].name);
    if (!address)
      return false;
    memcpy((char *)curl + functions[i].offset, &address, sizeof address);
  }
  return true;
}

bool libcurl_load(libcurl *curl) {
  void *library = dlopen("libcurl.so.4", RTLD_LAZY);
  if (!library)
    library = dlopen("libcurl-gnutls.so.4", RTLD_LAZY); /* Debian's name for its other build */
  if (!library || !find_functions(curl, library)) {
    complain("using a server needs libcurl 7.66 or later (on Debian, the package libcurl4): %s", dlerror());
    return false;
  }
  CURLcode code = curl->global_init(CURL_GLOBAL_DEFAULT);
  if (code != CURLE_OK)
    complain("cannot start libcurl: %s", curl->easy_strerror(code));
  return code == CURLE_OK;
}
