#include "protocol/error.h"

#include "protocol/encoding.h"

#include <stdarg.h>
#include <stdio.h>

static const struct {
  int status;
  const char *title;
} titles[] = {
    {400, "Bad Request"},
    {401, "Unauthorized"},
    {403, "Forbidden"},
    {404, "Not Found"},
    {405, "Method Not Allowed"},
    {406, "Not Acceptable"},
    {408, "Request Timeout"},
    {409, "Conflict"},
    {412, "Precondition Failed"},
    {413, "Content Too Large"},
    {415, "Unsupported Media Type"},
    {422, "Unprocessable Content"},
    {429, "Too Many Requests"},
    {500, "Internal Server Error"},
    {503, "Service Unavailable"},
    {507, "Insufficient Storage"},
};

static const char *title_of(int status) {
  for (size_t i = 0; i < sizeof titles / sizeof *titles; i++)
    if (titles[i].status == status)
      return titles[i].title;
  return "Error";
}

bool pv_refuse(pv_error *error, int status, const char *format, ...) {
  pv_error fresh = {.status = status}; /* the arguments may point into `error` */
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(fresh.detail, sizeof fresh.detail, format, arguments);
  va_end(arguments);
  pv_repair_utf8(fresh.detail);
  *error = fresh;
  return false;
}

void pv_write_error(pv_text *out, const pv_error *error) {
  pv_text_format(out, "{\"type\":\"about:blank\",\"title\":\"%s\",\"status\":%d,\"detail\":", title_of(error->status),
                 error->status);
  pv_text_quoted(out, error->detail);
  if (error->has_pointer) {
    pv_text_add(out, ",\"pointer\":");
    pv_text_quoted(out, error->pointer);
  }
  if (error->line) {
    pv_text_add(out, ",\"line\":");
    pv_text_integer(out, error->line);
  }
  if (error->column) {
    pv_text_add(out, ",\"column\":");
    pv_text_integer(out, error->column);
  }
  pv_text_add(out, "}");
}
