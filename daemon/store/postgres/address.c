#include "daemon/store/postgres/address.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *value_of(const database_address *self, const char *keyword) {
  for (const PQconninfoOption *option = self->options; option->keyword; option++)
    if (option->val && strcmp(option->keyword, keyword) == 0)
      return option->val;
  return "";
}

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* What is wrong, or NULL. It never quotes the URL. */
static const char *parse(database_address *self, const char *url) {
  if (!starts_with(url, "postgresql://") && !starts_with(url, "postgres://"))
    return "does not begin with postgresql://";
  const char *rest = strstr(url, "//") + 2, *last_at = strrchr(rest, '@');
  if (last_at && last_at != rest + strcspn(rest, "@/?"))
    return "is ambiguous: inside a password or any other value, write @ as %40, / as %2F and ? as %3F";
  self->options = PQconninfoParse(url, NULL);
  if (!self->options)
    return "cannot be read: it has an unknown parameter, or a character such as % or & that needs percent-encoding";
  const char *port = value_of(self, "port");
  if (port[strspn(port, "0123456789,")])
    return "has a port that is not a number";
  self->url = strdup(url);
  return self->url ? NULL : "does not fit in memory";
}

bool address_read(database_address *self, const char *url, pv_error *error) {
  *self = (database_address){0};
  const char *fault = parse(self, url);
  if (!fault)
    return true;
  address_clear(self);
  return pv_refuse(error, 400, "the store's URL %s. Its form is postgresql://USER:PASSWORD@HOST:PORT/DATABASE", fault);
}

void address_clear(database_address *self) {
  free(self->url);
  PQconninfoFree(self->options);
  *self = (database_address){0};
}

static void ignore_notice(void *context, const char *words) {
  (void)context;
  (void)words;
}

PGconn *address_connect(const database_address *self) {
  /* The URL comes last, and so overrides the others. */
  const char *const settings[][2] = {{"connect_timeout", "3"},
                                     {"keepalives_idle", "5"},
                                     {"keepalives_interval", "2"},
                                     {"keepalives_count", "3"},
                                     {"tcp_user_timeout", "15000"},
                                     {"target_session_attrs", "read-write"},
                                     {"fallback_application_name", "provisod"},
                                     {"dbname", self->url}};
  enum { COUNT = sizeof settings / sizeof *settings };
  const char *keywords[COUNT + 1] = {0}, *values[COUNT + 1] = {0};
  for (int s = 0; s < COUNT; s++) {
    keywords[s] = settings[s][0];
    values[s] = settings[s][1];
  }
  /* libpq would print what the server says meanwhile, and only its blocking calls give each host its own timeout. So
   * the connection is begun, silenced, and then made afresh. */
  PGconn *connection = PQconnectStartParams(keywords, values, true);
  PQsetNoticeProcessor(connection, ignore_notice, NULL);
  if (PQstatus(connection) != CONNECTION_BAD)
    PQreset(connection);
  return connection;
}

/* The length of the password that the text begins with, or 0. */
static size_t secret_at(const database_address *self, const char *text) {
  const char *secrets[] = {value_of(self, "password"), value_of(self, "sslpassword")};
  size_t longest = 0;
  for (size_t s = 0; s < sizeof secrets / sizeof *secrets; s++)
    if (strlen(secrets[s]) > longest && starts_with(text, secrets[s]))
      longest = strlen(secrets[s]);
  return longest;
}

void address_scrub(const database_address *self, const char *words, char *out, size_t size) {
  size_t length = 0;
  while (*words && length + 1 < size) {
    size_t secret = secret_at(self, words);
    if (secret)
      out[length++] = '*';
    else if (!isspace((unsigned char)*words))
      out[length++] = *words;
    else if (length > 0 && out[length - 1] != ' ')
      out[length++] = ' ';
    words += secret ? secret : 1;
  }
  out[length - (length > 0 && out[length - 1] == ' ')] = 0;
}
