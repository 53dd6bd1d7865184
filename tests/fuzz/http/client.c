#include "tests/fuzz/http/client.h"

#include "clients/cli/command.h"
#include "clients/cli/libcurl.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CHUNK_BYTES = 37 };

static struct {
  pv_slice answers, body;
  long status;
  curl_write_callback deliver;
  void *receiver;
  bool has_terminal;
  pv_text *printed; /* NULL unless the client is running */
} mock;

static CURLcode set_option(CURL *handle, CURLoption option, ...) {
  (void)handle;
  va_list value;
  va_start(value, option);
  if (option == CURLOPT_WRITEFUNCTION)
    mock.deliver = va_arg(value, curl_write_callback);
  if (option == CURLOPT_WRITEDATA)
    mock.receiver = va_arg(value, void *);
  va_end(value);
  return CURLE_OK;
}

static CURLcode get_information(CURL *handle, CURLINFO which, ...) {
  (void)handle;
  va_list value;
  va_start(value, which);
  if (which == CURLINFO_RESPONSE_CODE)
    *va_arg(value, long *) = mock.status;
  va_end(value);
  return CURLE_OK;
}

static CURL *begin_request(void) {
  static const long statuses[] = {200, 202, 301, 401, 422, 503, 404, 200};
  pv_slice answer = take_until(&mock.answers, '\f');
  mock.status = answer.length ? statuses[*answer.at & 7] : 404;
  mock.body = answer.length ? (pv_slice){answer.at + 1, answer.length - 1} : answer;
  return &mock;
}

static CURLMcode perform(CURLM *all, int *running) {
  (void)all;
  pv_slice chunk = {mock.body.at, mock.body.length < CHUNK_BYTES ? mock.body.length : CHUNK_BYTES};
  mock.body = (pv_slice){chunk.at + chunk.length, mock.body.length - chunk.length};
  *running = chunk.length && mock.deliver(string_of(chunk), 1, chunk.length, mock.receiver) == chunk.length;
  return CURLM_OK;
}

static CURLMsg *outcome(CURLM *all, int *queued) {
  static CURLMsg done = {.msg = CURLMSG_DONE};
  (void)all;
  *queued = 0;
  return &done;
}

static CURLUcode url_part(CURLU *url, CURLUPart which, char **part, unsigned flags) {
  (void)url, (void)which, (void)flags;
  *part = strdup("http");
  return CURLUE_OK;
}

static char *escape(CURL *handle, const char *text, int length) {
  (void)handle, (void)length;
  return strdup(text);
}

/* These stand for every function whose arguments do not matter. */
static long succeed(void) {
  return 0;
}

static void *make_handle(void) {
  return &mock;
}

bool libcurl_load(libcurl *curl) {
#define AS(name, function) curl->name = (__typeof__(curl->name))(void (*)(void))function;
#define SUCCEEDS(name) AS(name, succeed)
  LIBCURL_FUNCTIONS(SUCCEEDS)
  AS(url, make_handle)
  AS(multi_init, make_handle)
  AS(slist_append, make_handle)
  curl->free = free;
  curl->url_get = url_part;
  curl->easy_escape = escape;
  curl->easy_init = begin_request;
  curl->easy_setopt = set_option;
  curl->easy_getinfo = get_information;
  curl->multi_perform = perform;
  curl->multi_info_read = outcome;
  return true;
}

/* NOLINTBEGIN(clang-diagnostic-reserved-identifier) */
ssize_t __real_write(int descriptor, const void *bytes, size_t length);
ssize_t __wrap_write(int descriptor, const void *bytes, size_t length);
int __wrap_terminal_width(int descriptor);
void __wrap_catch_interrupts(void *solver);

ssize_t __wrap_write(int descriptor, const void *bytes, size_t length) {
  if (!mock.printed)
    return __real_write(descriptor, bytes, length);
  pv_text_append(mock.printed, bytes, length);
  return (ssize_t)length;
}

int __wrap_terminal_width(int descriptor) {
  (void)descriptor;
  return mock.has_terminal ? 60 : 0;
}

void __wrap_catch_interrupts(void *solver) {
  (void)solver;
}
/* NOLINTEND(clang-diagnostic-reserved-identifier) */

/* The client's own escapes are for terminals only, so any here came from the daemon. */
static void require_harmless(const pv_text *printed) {
  char *repaired = string_of((pv_slice){printed->at, printed->length});
  pv_repair_utf8(repaired);
  require(strlen(repaired) == printed->length && strcmp(repaired, printed->at) == 0, "the output is not UTF-8");
  require(mock.has_terminal || !strpbrk(repaired, "\a\b\033"), "the output has a control character");
}

void try_client(int command, pv_slice answers) {
  static const char *const lines[] = {"watch j --retry-for 0",
                                      "watch j --retry-for 0 --gantt /dev/null",
                                      "watch j --retry-for 0 --json",
                                      "watch j --retry-for 0 --ndjson",
                                      "jobs",
                                      "cancel j"};
  enum { LINES = sizeof lines / sizeof *lines, MOST_WORDS = 8 };
  char *words[MOST_WORDS] = {0};
  pv_slice line = {lines[command % LINES], strlen(lines[command % LINES])};
  for (char **word = words; line.length; word++)
    *word = string_of(take_until(&line, ' '));
  pv_text printed = {.memory = &input_memory};
  pv_text_add(&printed, "");
  mock.answers = answers;
  mock.has_terminal = command / LINES % 2;
  invocation call = {0};
  require(parse_arguments(&call, words), "the client refuses its arguments");
  mock.printed = &printed;
  exit_status status = call.command->run(&call);
  mock.printed = NULL;
  pv_memory_clear(&call.memory);
  require(printed.length || status == STATUS_OK, "the client fails without a word");
  require_harmless(&printed);
}
