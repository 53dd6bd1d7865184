/* What goes into a statement and comes out of it, in PostgreSQL's binary form. */
#ifndef PV_DAEMON_STORE_POSTGRES_VALUES_H
#define PV_DAEMON_STORE_POSTGRES_VALUES_H

#include "daemon/store/answer.h"

#include <libpq-fe.h>

typedef struct sql_value {
  Oid type; /* 0 ends a list */
  bool is_null;
  const char *at; /* or NULL if it is in `inside` */
  size_t length;
  char inside[8];
} sql_value;

#define GIVEN(...) ((const sql_value[]){__VA_ARGS__, {0}})

sql_value sql_integer(int64_t number);
sql_value sql_flag(bool flag);
/* A `text`, which must be ASCII. */
sql_value sql_word(const char *word);
/* Likewise. An id that has more than letters and digits becomes one that nothing has. */
sql_value sql_id(const job_id *id);
/* These three are `bytea`. A NULL text or blob is SQL's. */
sql_value sql_bytes(const char *at, size_t length);
sql_value sql_string(const char *text);
sql_value sql_blob(const blob *bytes);

/* Of an integer or a boolean. NULL is 0, as is anything in no result. */
int64_t cell_integer(const PGresult *rows, int row, int column);
/* Of a `text` or a `bytea`, as much as fits. */
void cell_text(const PGresult *rows, int row, int column, char *out, size_t size);
job_id cell_id(const PGresult *rows, int row, int column);

#endif
