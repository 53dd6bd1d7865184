/* The small parsers of the daemon, and all that the client does with a daemon's answers. The first byte says which. */
#include "daemon/http/access.h"
#include "daemon/http/stream.h"
#include "daemon/http/tokens.h"
#include "daemon/store/events.h"
#include "daemon/support/number.h"
#include "tests/fuzz/http/client.h"

#include <arpa/inet.h>
#include <string.h>

static const char *accept_header;

const char *exchange_header(const exchange *self, const char *name) {
  (void)self;
  (void)name;
  return accept_header;
}

static void try_accept(pv_slice text) {
  static const char *const names[] = {[FRAMING_SSE] = "text/event-stream", [FRAMING_NDJSON] = "application/x-ndjson"};
  accept_header = string_of(text);
  stream_framing framing = stream_choose_framing(NULL, true);
  require(framing == FRAMING_NONE || strcasestr(accept_header, names[framing]), "a stream that was not asked for");
  require(stream_choose_framing(NULL, false) != FRAMING_NONE, "plain JSON, which was not on offer");
}

static bool names_loopback(const char *authority) {
  char *host = string_of((pv_slice){authority, strlen(authority)});
  char *colon = strrchr(host, ':');
  if (colon && !colon[1 + strspn(colon + 1, "0123456789")])
    *colon = 0;
  unsigned char address[4] = {0};
  return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
         (inet_pton(AF_INET, host, address) == 1 && address[0] == 127);
}

/* A line for Host, and one for Origin. */
static void try_access(pv_slice text) {
  const char *host = string_of(take_until(&text, '\n'));
  const char *origin = text.length ? string_of(text) : NULL;
  pv_error error = {0};
  if (access_allows("http://", host, origin, &error))
    require(names_loopback(host) && (!origin || names_loopback(origin + strlen("http://"))), "a stranger was let in");
  else
    require_sound_error(&error);
}

static void try_number(pv_slice text) {
  const char *digits = string_of(text);
  int64_t whole = 0;
  double real = 0;
  bool is_real = number_read_real(digits, &real);
  require(!is_real || (real >= 0 && real <= __DBL_MAX__), "%s is not plain", digits);
  require(!number_read_whole(digits, &whole) || (is_real && (double)whole == real), "%s has two values", digits);
}

static void try_tokens(pv_slice text) {
  token_list list = {0};
  pv_error error = {0};
  bool accepted = tokens_parse(&list, text, &error);
  if (!accepted)
    require_sound_error(&error);
  for (int32_t t = 0; accepted && t < list.entries.count; t++) {
    const token *each = &list.entries.at[t];
    require(tokens_find(&list, each->secret) == each->name, "a token does not find its owner");
    require(tokens_find(&list, (pv_slice){each->secret.at, each->secret.length - 1}) != each->name &&
                tokens_find(&list, (pv_slice){each->secret.at, each->secret.length + 1}) == NULL,
            "a token of another length is taken");
  }
  require(!accepted || !tokens_find(&list, (pv_slice){"", 0}), "no token is taken for one");
  tokens_clear(&list);
}

/* As a damaged store would give it. */
static void try_batch(pv_slice text) {
  const blob batch = {.text = {.at = string_of(text), .length = text.length}};
  const char *end = batch.text.at + batch.text.length;
  logged_event event;
  for (size_t offset = 0, before = 0; events_read(&batch, &offset, &event); before = offset)
    require(offset > before && event.type + event.type_length <= end && event.json + event.json_length <= end,
            "an event lies outside its batch");
}

void fuzz(pv_slice input) {
  if (input.length == 0)
    return;
  pv_slice text = {input.at + 1, input.length - 1};
  if (*input.at == 'A')
    try_accept(text);
  else if (*input.at == 'H')
    try_access(text);
  else if (*input.at == 'N')
    try_number(text);
  else if (*input.at == 'T')
    try_tokens(text);
  else if (*input.at == 'E')
    try_batch(text);
  else if (*input.at >= 'a')
    try_client(*input.at - 'a', text);
}
