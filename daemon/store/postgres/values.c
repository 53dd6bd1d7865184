#include "daemon/store/postgres/values.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { BOOLEAN_OID = 16, BYTEA_OID = 17, BIGINT_OID = 20, TEXT_OID = 25 };

sql_value sql_integer(int64_t number) {
  sql_value value = {.type = BIGINT_OID, .length = sizeof number};
  for (int b = 0; b < 8; b++)
    value.inside[b] = (char)((uint64_t)number >> (56 - 8 * b));
  return value;
}

sql_value sql_flag(bool flag) {
  return (sql_value){.type = BOOLEAN_OID, .length = 1, .inside = {(char)flag}};
}

sql_value sql_word(const char *word) {
  return (sql_value){.type = TEXT_OID, .at = word, .length = strlen(word)};
}

sql_value sql_id(const job_id *id) {
  for (const char *c = id->text; *c; c++)
    if (!isascii(*c) || !isalnum((unsigned char)*c))
      return sql_word("?");
  return sql_word(id->text);
}

sql_value sql_bytes(const char *at, size_t length) {
  return (sql_value){.type = BYTEA_OID, .at = at, .length = length};
}

sql_value sql_string(const char *text) {
  return text ? sql_bytes(text, strlen(text)) : (sql_value){.type = BYTEA_OID, .is_null = true};
}

sql_value sql_blob(const blob *bytes) {
  return bytes ? sql_bytes(bytes->text.at, bytes->text.length) : sql_string(NULL);
}

int64_t cell_integer(const PGresult *rows, int row, int column) {
  int length = rows ? PQgetlength(rows, row, column) : 0;
  if (length == 0)
    return 0;
  const unsigned char *bytes = (const unsigned char *)PQgetvalue(rows, row, column);
  uint64_t bits = bytes[0] & 0x80 ? UINT64_MAX : 0;
  for (int b = 0; b < length; b++)
    bits = bits << 8 | bytes[b];
  return (int64_t)bits;
}

void cell_text(const PGresult *rows, int row, int column, char *out, size_t size) {
  snprintf(out, size, "%s", rows ? PQgetvalue(rows, row, column) : "");
}

job_id cell_id(const PGresult *rows, int row, int column) {
  return job_id_from(PQgetvalue(rows, row, column));
}
