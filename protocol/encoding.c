#include "protocol/encoding.h"

#include <limits.h>
#include <string.h>

typedef struct encoding {
  const char *mark;
  size_t mark_length;
  size_t width; /* of a code unit */
  bool big_endian;
} encoding;

/* UTF-32 comes first, because its little-endian mark begins with that of UTF-16. */
static const encoding marked[] = {
    {"\xff\xfe\0\0", 4, 4, false}, {"\0\0\xfe\xff", 4, 4, true},  {"\xff\xfe", 2, 2, false},
    {"\xfe\xff", 2, 2, true},      {"\xef\xbb\xbf", 3, 1, false},
};

enum { HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, PAST_SURROGATES = 0xe000, LAST_CHARACTER = 0x10ffff };

static bool starts_with(pv_slice text, const char *prefix, size_t length) {
  return text.length >= length && memcmp(text.at, prefix, length) == 0;
}

/* Every format starts with an ASCII character, so without a mark the zeros around it tell the encoding. */
static encoding detect(pv_slice text) {
  for (size_t i = 0; i < sizeof marked / sizeof *marked; i++)
    if (starts_with(text, marked[i].mark, marked[i].mark_length))
      return marked[i];
  if (text.length >= 4 && !text.at[1] && !text.at[2] && !text.at[0] != !text.at[3])
    return (encoding){.width = 4, .big_endian = !text.at[0]};
  if (text.length >= 2 && !text.at[0] != !text.at[1])
    return (encoding){.width = 2, .big_endian = !text.at[0]};
  return (encoding){.width = 1};
}

static bool is_character(uint32_t code) {
  return code < HIGH_SURROGATE || (code >= PAST_SURROGATES && code <= LAST_CHARACTER);
}

static bool take_unit(pv_slice *text, const encoding *from, uint32_t *unit) {
  if (text->length < from->width)
    return false;
  *unit = 0;
  for (size_t i = 0; i < from->width; i++)
    *unit = *unit << 8 | (unsigned char)text->at[from->big_endian ? i : from->width - 1 - i];
  text->at += from->width;
  text->length -= from->width;
  return true;
}

static bool take_character(pv_slice *text, const encoding *from, uint32_t *code) {
  if (!take_unit(text, from, code))
    return false;
  if (from->width != 2 || *code < HIGH_SURROGATE || *code >= LOW_SURROGATE)
    return is_character(*code);
  uint32_t low = 0;
  if (!take_unit(text, from, &low) || low < LOW_SURROGATE || low >= PAST_SURROGATES)
    return false;
  *code = 0x10000 + ((*code - HIGH_SURROGATE) << 10) + (low - LOW_SURROGATE);
  return true;
}

static size_t utf8_length(uint32_t code) {
  return 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
}

static void append_character(pv_text *out, uint32_t code) {
  static const unsigned char leads[] = {0, 0, 0xc0, 0xe0, 0xf0};
  char bytes[4];
  size_t length = utf8_length(code);
  for (size_t i = length - 1; i > 0; i--, code >>= 6)
    bytes[i] = (char)(0x80 | (code & 0x3f));
  bytes[0] = (char)(leads[length] | code);
  pv_text_append(out, bytes, length);
}

/* On failure, leaves in `text` what came before the fault. */
static bool convert(pv_slice *text, const encoding *from, pv_memory *memory) {
  pv_text out = {.memory = memory};
  pv_text_add(&out, "");
  bool valid = true;
  while (valid && text->length) {
    uint32_t code = 0;
    valid = take_character(text, from, &code);
    if (valid)
      append_character(&out, code);
  }
  *text = (pv_slice){out.at, out.length};
  return valid;
}

static void unify_line_ends(pv_slice *text, pv_memory *memory) {
  if (!memchr(text->at, '\r', text->length))
    return;
  char *copy = pv_allocate(memory, text->length, 1);
  size_t length = 0;
  for (size_t i = 0; i < text->length; i++) {
    if (text->at[i] != '\r')
      copy[length++] = text->at[i];
    else if (i + 1 == text->length || text->at[i + 1] != '\n')
      copy[length++] = '\n';
  }
  *text = (pv_slice){copy, length};
}

bool pv_decode(pv_slice *text, pv_memory *memory, pv_error *error) {
  if (!text->length)
    text->at = "";
  if (text->length > INT_MAX / 2)
    return pv_refuse(error, 413, "the input is larger than 1 GiB");
  if (starts_with(*text, "\x1f\x8b", 2)) {
    pv_refuse(error, 400, "the input is compressed with gzip; unpack it first, as with zcat");
    return pv_place_error(error, *text, 0);
  }
  encoding from = detect(*text);
  text->at += from.mark_length;
  text->length -= from.mark_length;
  bool valid = from.width == 1 || convert(text, &from, memory);
  unify_line_ends(text, memory);
  if (!valid) {
    pv_refuse(error, 400, "the text starts as UTF-%zu, but has a broken character", from.width * 8);
    return pv_place_error(error, *text, text->length);
  }
  if (text->length && text->at[text->length - 1] == '\x1a') /* the end-of-file mark of DOS tools */
    text->length--;
  return true;
}

static bool continues(char byte) {
  return ((unsigned char)byte & 0xc0) == 0x80;
}

bool pv_place_error(pv_error *error, pv_slice text, size_t offset) {
  error->line = 1;
  error->column = 1;
  for (size_t i = 0; i < offset && i < text.length; i++) {
    if (text.at[i] == '\n') {
      error->line++;
      error->column = 1;
    } else if (!continues(text.at[i])) {
      error->column++;
    }
  }
  return false;
}

/* The bytes in the character at the start of `string`, or 0 if it is not a valid one. */
static size_t character_length(const char *string) {
  unsigned char lead = (unsigned char)string[0];
  if (lead < 0x80)
    return 1;
  if (lead < 0xc0 || lead >= 0xf8)
    return 0;
  size_t length = 2U + (lead >= 0xe0) + (lead >= 0xf0);
  uint32_t code = lead & (0x7fU >> length);
  for (size_t i = 1; i < length; i++) {
    if (!continues(string[i]))
      return 0;
    code = code << 6 | ((unsigned char)string[i] & 0x3fU);
  }
  return is_character(code) && utf8_length(code) == length ? length : 0;
}

void pv_repair_utf8(char *string) {
  while (*string) {
    size_t length = character_length(string);
    if (length)
      string += length;
    else
      *string++ = '?';
  }
}

/* It differs from Unicode only from 0x80 to 0x9f. */
static uint32_t from_windows_1252(unsigned char byte) {
  static const uint16_t differing[] = {0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                       0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0x8d,   0x17d,  0x8f,
                                       0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                       0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
  return byte >= 0x80 && byte < 0xa0 ? differing[byte - 0x80] : byte;
}

/* Windows-1252 now and then has two bytes that pass for UTF-8, so it is a mixture only if that is the usual case. */
bool pv_decode_legacy(pv_slice *text, pv_memory *memory, pv_error *error) {
  size_t valid = 0, broken = 0, first_broken = 0;
  for (size_t i = 0; i < text->length;) {
    if (!text->at[i]) {
      pv_refuse(error, 400, "this is not text: it has a zero byte");
      return pv_place_error(error, *text, i);
    }
    char window[5] = {0};
    memcpy(window, text->at + i, text->length - i < 4 ? text->length - i : 4);
    size_t length = character_length(window);
    if (!length && broken++ == 0)
      first_broken = i;
    valid += length > 1;
    i += length ? length : 1;
  }
  if (!broken)
    return true;
  if (valid >= broken) {
    pv_refuse(error, 400, "the text is UTF-8, but has a broken character; save it again as UTF-8");
    return pv_place_error(error, *text, first_broken);
  }
  pv_text out = {.memory = memory};
  for (size_t i = 0; i < text->length; i++)
    append_character(&out, from_windows_1252((unsigned char)text->at[i]));
  *text = (pv_slice){out.at, out.length};
  return true;
}
