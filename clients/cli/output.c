/* Escaping, measuring and writing text. */
#include "clients/cli/output.h"

#include <errno.h>
#include <locale.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

/* Reads one character of text that ends in a zero. Returns its length, or 0 if it is not UTF-8. */
static size_t decode(const char *text, uint32_t *character) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char *bytes = (const unsigned char *)text;
  *character = bytes[0];
  if (bytes[0] < 0x80)
    return 1;
  if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
    return 0;
  size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
  uint32_t value = bytes[0] & (0x7fU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xc0) != 0x80)
      return 0;
    value = value << 6 | (bytes[i] & 0x3f);
  }
  *character = value;
  return value < least[length] || value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff) ? 0 : length;
}

/* C0, delete and C1; the separators of lines and paragraphs; and what reorders the text that follows. */
static bool is_control(uint32_t c) {
  return c < 0x20 || (c >= 0x7f && c <= 0x9f) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

/* In valid JSON, a bare C0 character is white space, and every other control is in a string, where \u means the same.
 */
static void add_escaped(pv_text *text, const char *from, bool is_json) {
  const char *plain = from;
  while (*from) {
    uint32_t character;
    size_t length = decode(from, &character);
    if (length && (!is_control(character) || (is_json && character < 0x20))) {
      from += length;
      continue;
    }
    pv_text_append(text, plain, (size_t)(from - plain));
    if (length)
      pv_text_format(text, "\\u%04x", (unsigned)character);
    else
      pv_text_format(text, "\\x%02x", (unsigned char)*from);
    from += length ? length : 1;
    plain = from;
  }
  pv_text_append(text, plain, (size_t)(from - plain));
}

void add_safely(pv_text *text, const char *untrusted) {
  add_escaped(text, untrusted, false);
}

static int character_width(uint32_t character) {
  if (character < 0x80)
    return 1;
  if (MB_CUR_MAX == 1) /* loading a locale takes time that plain ASCII need not pay */
    setlocale(LC_CTYPE, "C.UTF-8");
  int width = wcwidth((wchar_t)character);
  return width < 0 ? 1 : width;
}

int text_width(const char *text) {
  int width = 0;
  while (*text) {
    uint32_t character;
    size_t length = decode(text, &character);
    width += character_width(character);
    text += length ? length : 1;
  }
  return width;
}

void add_shortened(pv_text *text, const char *untrusted, int width, const char *ellipsis) {
  size_t end = text->length;
  add_safely(text, untrusted);
  if (text_width(text->at + end) <= width)
    return;
  for (int used = 0;;) {
    uint32_t character;
    size_t length = decode(text->at + end, &character);
    used += character_width(character);
    if (used >= width)
      break;
    end += length;
  }
  text->length = end;
  pv_text_add(text, ellipsis);
}

bool terminal_reads_utf8(void) {
  static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
  for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
    const char *locale = getenv(names[i]);
    if (locale && *locale)
      return strcasestr(locale, "utf-8") || strcasestr(locale, "utf8");
  }
  return false;
}

int terminal_width(int descriptor) {
  const char *kind = getenv("TERM");
  struct winsize size;
  if (ioctl(descriptor, TIOCGWINSZ, &size) != 0 || (kind && strcmp(kind, "dumb") == 0))
    return 0;
  return size.ws_col ? size.ws_col : 80;
}

bool write_fully(int descriptor, const char *bytes, size_t length) {
  while (length) {
    ssize_t written = write(descriptor, bytes, length);
    if (written >= 0) {
      bytes += written;
      length -= (size_t)written;
    } else if (errno == EAGAIN) { /* the parent left it non-blocking */
      poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

bool print_bytes(const char *bytes, size_t length) {
  if (write_fully(STDOUT_FILENO, bytes, length))
    return true;
  if (errno != EPIPE)
    complain("cannot write to standard output: %s", strerror(errno));
  return false;
}

bool print_json_text(const char *json, size_t length) {
  pv_memory memory = {0};
  pv_text line = {.memory = &memory};
  add_escaped(&line, pv_keep_text(&memory, json, length), true);
  pv_text_add(&line, "\n");
  bool printed = print_bytes(line.at, line.length);
  pv_memory_clear(&memory);
  return printed;
}

static int collect(const char *bytes, size_t length, void *text) {
  pv_text_append(text, bytes, length);
  return 0;
}

/* Seventeen digits turn 0.1 into 0.10000000000000001, so they are used only where fifteen would change a number. */
static bool needs_every_digit(json_t *value) {
  if (json_is_real(value)) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", json_real_value(value));
    return strtod(digits, NULL) != json_real_value(value);
  }
  for (size_t i = 0; i < json_array_size(value); i++)
    if (needs_every_digit(json_array_get(value, i)))
      return true;
  for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member))
    if (needs_every_digit(json_object_iter_value(member)))
      return true;
  return false;
}

void add_json(pv_text *text, json_t *value, size_t jansson_flags) {
  size_t digits = needs_every_digit(value) ? 17 : 15;
  if (json_dump_callback(value, collect, text, jansson_flags | JSON_ENCODE_ANY | JSON_REAL_PRECISION(digits)) != 0)
    pv_memory_exhausted();
}

bool print_json(json_t *value) {
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  add_json(&text, value, JSON_COMPACT);
  bool printed = print_json_text(text.at, text.length);
  pv_memory_clear(&memory);
  return printed;
}

void complain(const char *format, ...) {
  char message[8192];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  pv_memory memory = {0};
  pv_text line = {.memory = &memory};
  pv_text_add(&line, "proviso: ");
  add_safely(&line, message);
  pv_text_add(&line, "\n");
  write_fully(STDERR_FILENO, line.at, line.length);
  pv_memory_clear(&memory);
}

const char *string_at(const json_t *object, const char *key) {
  const char *string = json_string_value(json_object_get(object, key));
  return string ? string : "";
}
