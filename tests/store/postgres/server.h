/* One PostgreSQL runs for as long as the tests do. Each test has an empty database to itself. */
#ifndef PV_TESTS_STORE_POSTGRES_SERVER_H
#define PV_TESTS_STORE_POSTGRES_SERVER_H

#include <stdint.h>

/* Where its socket is. */
const char *server_folder(void);
/* Returns its URL. */
const char *server_make_database(void);
/* That of the same database, for another user or through a socket in another folder. It lasts until the next. */
const char *server_url(const char *user, const char *folder);
void server_disconnect(void);

/* In the test's database, on a connection of its own. Returns the first cell as an integer, or 0. */
__attribute__((format(printf, 1, 2))) int64_t sql(const char *format, ...);
int64_t rows_in(const char *table);

#endif
