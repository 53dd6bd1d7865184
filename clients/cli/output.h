/* Writing to standard output and standard error, such that no one's text can control a terminal. */
#ifndef PV_CLI_OUTPUT_H
#define PV_CLI_OUTPUT_H

#include "engine/support/text.h"

#include <jansson.h>

/* Appends untrusted text. Control characters, changes of direction and broken UTF-8 become visible escapes. */
void add_safely(pv_text *text, const char *untrusted);
/* The columns that safe text takes on a terminal. */
int text_width(const char *text);
/* As add_safely, but what does not fit in so many columns gives way to the ellipsis, which takes one. */
void add_shortened(pv_text *text, const char *untrusted, int width, const char *ellipsis);

/* Whether the locale says so. */
bool terminal_reads_utf8(void);
/* The width of the terminal on this descriptor, or 0 if it is not one that understands escapes. */
int terminal_width(int descriptor);
/* Writes all of it, or returns false with errno set. */
bool write_fully(int descriptor, const char *bytes, size_t length);

/* These write to standard output. If that fails they return false, and say why unless the reader has just left. */
bool print_bytes(const char *bytes, size_t length);
/* JSON and a line end, with the same characters escaped as by add_safely. */
bool print_json_text(const char *json, size_t length);
bool print_json(json_t *value);

/* One line on standard error, after the program's name. Its arguments may be untrusted. */
__attribute__((format(printf, 1, 2))) void complain(const char *format, ...);

void add_json(pv_text *text, json_t *value, size_t jansson_flags);
/* The string under `key`, or "". */
const char *string_at(const json_t *object, const char *key);

#endif
