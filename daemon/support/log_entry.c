#include "daemon/support/log_entry.h"

#include "daemon/support/wall_clock.h"
#include "protocol/encoding.h"

#include <stdio.h>
#include <string.h>

/* Lengths are those after escaping. A name is one of our own. */
enum { VALUE_BYTES = 512, NAME_AND_PUNCTUATION_BYTES = 64, LONGEST_CHARACTER = 4 };

static const char *const level_names[] = {"debug", "info", "warning", "error"};
static const char ellipsis[] = "...";

static void append(log_entry *self, const char *bytes, size_t length) {
  memcpy(self->at + self->length, bytes, length);
  self->length += length;
}

static void add(log_entry *self, const char *text) {
  append(self, text, strlen(text));
}

/* Reads a character of valid UTF-8, and returns its length. */
static size_t decode(const char *text, unsigned *code) {
  unsigned char lead = (unsigned char)*text;
  size_t length = 1U + (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
  *code = length == 1 ? lead : lead & (0x7fU >> length);
  for (size_t i = 1; i < length; i++)
    *code = *code << 6 | ((unsigned char)text[i] & 0x3fU);
  return length;
}

/* C0, delete and C1; the separators of lines and paragraphs; and what reorders the text that follows. */
static bool is_control(unsigned code) {
  return code < 0x20 || (code >= 0x7f && code <= 0x9f) || (code >= 0x2028 && code <= 0x202e) ||
         (code >= 0x2066 && code <= 0x2069);
}

/* Adds at most `room` bytes, in JSON's escapes. */
static void add_escaped(log_entry *self, const char *untrusted, size_t room, bool is_quoted) {
  char valid[LOG_MESSAGE_BYTES + LONGEST_CHARACTER];
  snprintf(valid, sizeof valid, "%s", untrusted);
  pv_repair_utf8(valid);
  size_t end = self->length + room - strlen(ellipsis);
  for (const char *next = valid; *next;) {
    unsigned code = 0;
    int length = (int)decode(next, &code);
    char piece[16];
    if (is_control(code))
      snprintf(piece, sizeof piece, "\\u%04x", code);
    else
      snprintf(piece, sizeof piece, "%s%.*s", is_quoted && (code == '"' || code == '\\') ? "\\" : "", length, next);
    if (self->length + strlen(piece) > end) {
      add(self, ellipsis);
      return;
    }
    add(self, piece);
    next += length;
  }
}

static bool is_one_word(const char *value) {
  for (const unsigned char *at = (const unsigned char *)value; *at; at++)
    if (*at <= ' ' || *at > '~' || strchr("\"'=\\", *at))
      return false;
  return *value != 0;
}

static void add_field(log_entry *self, bool is_json, const char *name, const char *value, size_t room) {
  bool is_quoted = is_json || !is_one_word(value);
  if (is_json)
    add(self, self->length ? ",\"" : "{\"");
  else if (self->length)
    add(self, " ");
  add(self, name);
  add(self, is_json ? "\":" : "=");
  add(self, is_quoted ? "\"" : "");
  add_escaped(self, value, room, is_quoted);
  add(self, is_quoted ? "\"" : "");
}

void log_entry_of_event(log_entry *self, log_format format, log_level level, const char *event,
                        const char *const *fields, const char *message) {
  enum { LAST_PLACE_FOR_A_FIELD = LOG_ENTRY_BYTES - LOG_MESSAGE_BYTES - VALUE_BYTES - 2 * NAME_AND_PUNCTUATION_BYTES };
  bool is_json = format == LOG_JSON;
  self->length = 0;
  timestamp now = timestamp_of(wall_clock_now());
  add_field(self, is_json, "time", now.text, VALUE_BYTES);
  add_field(self, is_json, "level", level_names[level], VALUE_BYTES);
  add_field(self, is_json, "event", event, VALUE_BYTES);
  for (; fields && fields[0] && self->length <= LAST_PLACE_FOR_A_FIELD; fields += 2)
    if (fields[1] && *fields[1])
      add_field(self, is_json, fields[0], fields[1], VALUE_BYTES);
  add_field(self, is_json, "message", message, LOG_MESSAGE_BYTES);
  add(self, is_json ? "}\n" : "\n");
}

void log_entry_of_words(log_entry *self, const char *message) {
  self->length = 0;
  add(self, "provisod: ");
  add_escaped(self, message, LOG_MESSAGE_BYTES, false);
  add(self, "\n");
}
