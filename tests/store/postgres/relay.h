/* A socket that leads to the server, and can fail in the ways that a network does. */
#ifndef PV_TESTS_STORE_POSTGRES_RELAY_H
#define PV_TESTS_STORE_POSTGRES_RELAY_H

typedef enum {
  RELAY_OPEN,
  RELAY_CUT,          /* it ends every connection, old or new */
  RELAY_FROZEN,       /* it passes nothing on */
  RELAY_LOSES_COMMIT, /* these two end the connection of the next commit that follows a notice, and are then open */
  RELAY_LOSES_REPLY
} relay_mode;

extern _Atomic relay_mode relay;

/* Returns the URL of the test's database, by way of it. */
const char *relay_start(void);
void relay_stop(void);

#endif
