/* A revision's ETag, and the conditions that a writer sets on it (RFC 9110, 13.1). */
#ifndef PV_DAEMON_PLANS_CONDITION_H
#define PV_DAEMON_PLANS_CONDITION_H

#include "daemon/store/store.h"

typedef struct entity_tag {
  char text[56]; /* with its quotes */
} entity_tag;

entity_tag tag_of(const revision_record *revision);

/* The headers' values, or NULL. */
typedef struct condition {
  const char *if_match, *if_none_match;
} condition;

/* Otherwise it sets the error, to 412. The newest revision's number is 0 if there is no such plan. */
bool condition_holds(condition self, const revision_record *newest, pv_error *error);

#endif
