/* The format of the store's file, and the way to it from every earlier one. */
#ifndef PV_DAEMON_STORE_SQLITE_SCHEMA_H
#define PV_DAEMON_STORE_SQLITE_SCHEMA_H

#include "daemon/store/sqlite/database.h"

enum { SCHEMA_APPLICATION_ID = 0x5072766f /* "Prvo" */ };

/* `migrations[v]` is the SQL that takes a store from version v to the next. An empty file has version 0. */
typedef struct schema {
  const char *const *migrations;
  int version;
} schema;

extern const schema current_schema;

/* Only reads. Fails unless the file is empty, or a store that is no newer than `format` and shows no damage. */
void schema_inspect(database *self, const schema *format);
/* All the way, or not at all. */
void schema_upgrade(database *self, const schema *format);

#endif
