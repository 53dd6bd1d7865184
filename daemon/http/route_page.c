/* GET / and the files that it loads. */
#include "daemon/http/page.h"
#include "daemon/http/reply.h"
#include "daemon/http/routes.h"

#include <string.h>

/* The page runs only its own files, speaks only to this daemon, and cannot turn text into markup. */
static const char policy[] = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                             "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
                             "require-trusted-types-for 'script'; trusted-types 'none'";

static const char *type_of(const char *name) {
  static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                         {".js", "text/javascript; charset=utf-8"},
                                         {".css", "text/css; charset=utf-8"},
                                         {".svg", "image/svg+xml"},
                                         {".json", "application/json"}};
  for (size_t i = 0; i < sizeof types / sizeof *types; i++)
    if (strcmp(strrchr(name, '.'), types[i][0]) == 0)
      return types[i][1];
  return "text/plain; charset=utf-8";
}

static void serve(exchange *request, const char *name) {
  const page_file *file = page_files;
  while (file->name && strcmp(file->name, name) != 0)
    file++;
  if (!file->name) {
    reply_refusal(request, MHD_HTTP_NOT_FOUND, "the web page has no file %s", name);
    return;
  }
  reply_with(request, MHD_HTTP_OK, type_of(file->name),
             MHD_create_response_from_buffer(file->length, (void *)file->bytes, MHD_RESPMEM_PERSISTENT));
  reply_add_header(request, "Content-Security-Policy", policy);
}

void route_page(exchange *request) {
  serve(request, "index.html");
}

void route_page_file(exchange *request) {
  serve(request, request->id);
}
