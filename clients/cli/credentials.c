#include "clients/cli/credentials.h"

#include "clients/cli/output.h"
#include "protocol/encoding.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

enum { LONGEST_TOKEN = 4096, LONGEST_KEY = 255 };

#define BLANKS " \t\r\n"

/* Visible ASCII alone passes through a header unchanged, and cannot end it. */
static bool fits_header(const char *origin, const char *noun, pv_slice text, size_t longest) {
  if (!text.length || text.length > longest) {
    complain("%s: a %s has 1 to %zu characters, not %zu", origin, noun, longest, text.length);
    return false;
  }
  for (size_t i = 0; i < text.length; i++) {
    unsigned char letter = (unsigned char)text.at[i];
    if (letter <= ' ' || letter > '~') {
      complain("%s: character %zu is a space, a control character or not ASCII; give the %s alone", origin, i + 1,
               noun);
      return false;
    }
  }
  return true;
}

static bool set_token(remote_server *server, const char *origin, pv_slice token) {
  if (!fits_header(origin, "token", token, LONGEST_TOKEN))
    return false;
  server->token = pv_keep_text(&server->call->memory, token.at, token.length);
  server->token_origin = origin;
  return true;
}

static bool read_token_file(remote_server *server, const char *path) {
  invocation *call = server->call;
  if (strcmp(path, "-") == 0 && call->operands[0] && strcmp(call->operands[0], "-") == 0) {
    complain("only one of the problem and the token can come from standard input");
    return false;
  }
  input_file file;
  if (!read_input(call, path, &file))
    return false;
  pv_slice text = {file.text.at, file.text.length};
  pv_error error;
  if (!pv_decode(&text, &call->memory, &error)) {
    complain("%s: %s", file.name, error.detail);
    return false;
  }
  const char *start = text.at, *end = start + text.length;
  while (start < end && *start && strchr(BLANKS, *start))
    start++;
  while (end > start && end[-1] && strchr(BLANKS, end[-1]))
    end--;
  return set_token(server, file.name, (pv_slice){start, (size_t)(end - start)});
}

static bool read_token(remote_server *server) {
  const char *given = server->call->flags[FLAG_TOKEN], *path = server->call->flags[FLAG_TOKEN_FILE];
  if (given && path) {
    complain("--token and --token-file exclude each other");
    return false;
  }
  if (path)
    return read_token_file(server, path);
  const char *token = given ? given : getenv("PROVISO_TOKEN");
  return !token || !*token || set_token(server, given ? "--token" : "PROVISO_TOKEN", (pv_slice){token, strlen(token)});
}

static bool read_ca_file(remote_server *server) {
  const char *given = server->call->flags[FLAG_CA_FILE], *path = given ? given : getenv("PROVISO_CA_FILE");
  if (!path || !*path)
    return true;
  if (given && !server->secure) { /* the user believes that the token travels safely */
    complain("--ca-file needs an https:// server, not %s", server->label);
    return false;
  }
  server->ca_file = path;
  return true;
}

bool read_credentials(remote_server *server) {
  return read_token(server) && read_ca_file(server);
}

const char *choose_idempotency_key(invocation *call) {
  const char *given = call->flags[FLAG_IDEMPOTENCY_KEY];
  if (given)
    return fits_header("--idempotency-key", "key", (pv_slice){given, strlen(given)}, LONGEST_KEY) ? given : NULL;
  uint64_t bits[2];
  if (getrandom(bits, sizeof bits, 0) != sizeof bits) {
    complain("cannot make a random key: %s; give --idempotency-key", strerror(errno));
    return NULL;
  }
  pv_text key = {.memory = &call->memory};
  pv_text_format(&key, "%016" PRIx64 "%016" PRIx64, bits[0], bits[1]);
  return key.at;
}
