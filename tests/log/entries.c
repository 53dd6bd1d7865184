/* The text of a line of the daemon's log, whatever it quotes. */
#include "daemon/support/log_entry.h"

#include <criterion/criterion.h>
#include <jansson.h>
#include <stdio.h>
#include <string.h>

TestSuite(entries, .timeout = 60);

static void expect_ending(const log_entry *entry, const char *ending) {
  size_t length = strlen(ending);
  cr_assert(entry->length >= length && memcmp(entry->at + entry->length - length, ending, length) == 0, "%.*s",
            (int)entry->length, entry->at);
}

/* jansson takes only valid UTF-8. */
static void expect_one_clean_line(const log_entry *entry) {
  cr_assert_leq(entry->length, LOG_ENTRY_BYTES);
  size_t clean = 0;
  while (clean < entry->length && (unsigned char)entry->at[clean] >= ' ' && entry->at[clean] != 0x7f)
    clean++;
  cr_assert(clean == entry->length - 1 && entry->at[clean] == '\n');
  json_t *text = json_stringn(entry->at, entry->length);
  cr_assert(text);
  json_decref(text);
}

static json_t *parse(const log_entry *entry) {
  expect_one_clean_line(entry);
  json_t *line = json_loadb(entry->at, entry->length, JSON_REJECT_DUPLICATES, NULL);
  cr_assert(line, "%.*s", (int)entry->length, entry->at);
  return line;
}

Test(entries, have_their_fields_in_order_but_for_empty_ones) {
  const char *const *fields = LOG_FIELDS("job", "7", "owner", "", "absent", NULL, "state", "done");
  log_entry entry;
  log_entry_of_event(&entry, LOG_TEXT, LOG_INFO, "job_ended", fields, "it is over");
  expect_ending(&entry, "Z level=info event=job_ended job=7 state=done message=\"it is over\"\n");
  log_entry_of_event(&entry, LOG_JSON, LOG_ERROR, "job_ended", fields, "");
  expect_ending(&entry,
                "Z\",\"level\":\"error\",\"event\":\"job_ended\",\"job\":\"7\",\"state\":\"done\",\"message\":\"\"}\n");
}

Test(entries, keep_quoted_text_inside_its_value) {
  static const char *const cases[][2] = {
      {"a level=error", "\"a level=error\""},
      {"a=b", "\"a=b\""},
      {"\",\"level\":\"error", "\"\\\",\\\"level\\\":\\\"error\""},
      {"a\\", "\"a\\\\\""},
      {"a\r\nb", "\"a\\u000d\\u000ab\""},
      {"\033[2J\177\302\233", "\"\\u001b[2J\\u007f\\u009b\""},
      {"\342\200\250\342\200\256\342\200\254", "\"\\u2028\\u202e\\u202c\""},
      {"\377\300\200\355\240\200\342\202 é", "\"???????? é\""},
  };
  for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
    char ending[200];
    log_entry entry;
    log_entry_of_event(&entry, LOG_TEXT, LOG_INFO, "e", LOG_FIELDS("owner", cases[c][0]), cases[c][0]);
    snprintf(ending, sizeof ending, " event=e owner=%s message=%s\n", cases[c][1], cases[c][1]);
    expect_ending(&entry, ending);
    log_entry_of_event(&entry, LOG_JSON, LOG_INFO, "e", LOG_FIELDS("owner", cases[c][0]), cases[c][0]);
    snprintf(ending, sizeof ending, ",\"owner\":%s,\"message\":%s}\n", cases[c][1], cases[c][1]);
    expect_ending(&entry, ending);
    json_decref(parse(&entry));
  }
}

Test(entries, stay_whole_wherever_they_are_cut) {
  static const char *const characters[] = {"a", "\"", "\\", "\n", "é", "€", "\360\237\231\202", "\342\200\250"};
  for (size_t c = 0; c < sizeof characters / sizeof *characters; c++)
    for (size_t shift = 0; shift < 6; shift++) {
      char text[2 * LOG_ENTRY_BYTES] = "xxxxxx";
      for (size_t length = shift; length + 5 < sizeof text; length += strlen(characters[c]))
        memcpy(text + length, characters[c], strlen(characters[c]) + 1);
      const char *const *fields =
          LOG_FIELDS("a", text, "b", text, "c", text, "d", text, "e", text, "f", text, "g", text, "h", text);
      log_entry entry;
      log_entry_of_words(&entry, text);
      expect_one_clean_line(&entry);
      log_entry_of_event(&entry, LOG_TEXT, LOG_WARNING, "long", fields, text);
      expect_one_clean_line(&entry);
      log_entry_of_event(&entry, LOG_JSON, LOG_WARNING, "long", fields, text);
      json_t *line = parse(&entry);
      for (int k = 0; k < 2; k++) {
        const char *kept = json_string_value(json_object_get(line, k ? "message" : "a"));
        size_t length = kept ? strlen(kept) : 0;
        cr_assert(length > 80 && strncmp(kept, text, length - 3) == 0 && strcmp(kept + length - 3, "...") == 0);
      }
      json_decref(line);
    }
}

Test(entries, in_plain_words_escape_only_controls) {
  log_entry entry;
  log_entry_of_words(&entry, "not \"a\\b\"\n\033");
  expect_ending(&entry, "provisod: not \"a\\b\"\\u000a\\u001b\n");
}
