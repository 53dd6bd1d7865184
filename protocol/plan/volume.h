/* A plan's head and its chapters, as stored and as held in memory.
 *
 * Both are lines of JSON. The first is a header that names the kind and the version of the format. A head goes on with
 * the problem less its tasks and precedences, and with the last schedule's values. Then each task, and after them each
 * listed precedence, has two lines: its record, and the user's own text. */
#ifndef PV_PROTOCOL_PLAN_VOLUME_H
#define PV_PROTOCOL_PLAN_VOLUME_H

#include "protocol/json/reader.h"
#include "protocol/plan.h"

static inline bool pv_is_set(int64_t value) {
  return value != PV_NOT_GIVEN;
}

/* A task or a listed precedence. Any number but `order` may be PV_NOT_GIVEN, and a mark is either that or 1. */
typedef struct pv_plan_entry {
  const char *id;    /* of a precedence, its `before` */
  const char *after; /* only of a precedence */
  pv_slice text;
  int64_t order; /* it rises through the user's list, with gaps */
  /* In the last schedule. `hinted_mode` is where that mode is now, if the task still has it. */
  int64_t planned_start, planned_end, planned_mode, hinted_mode, absent;
  int64_t start, end, mode, work; /* once it has begun; `work` is the duration that `end` was found from */
  int64_t started, finished;      /* as reported */
  int64_t pin_start, pin_mode;
  int64_t named; /* by an expression */
  int64_t due;   /* only in a chapter, which must be read without the clock */
} pv_plan_entry;

typedef PV_VECTOR(pv_plan_entry) pv_plan_entries;

/* A chapter has only a number and the two counts. */
typedef struct pv_header {
  int64_t number; /* a head has the one that the next chapter takes */
  int64_t task_count, link_count;
  int64_t chapter_count, chapter_sum; /* of their numbers, so that a wrong set of chapters is noticed */
  int64_t now, next_order;
  int64_t setups;                          /* between all tasks that have begun */
  int64_t scheduled, has_tasks, has_links; /* there is a last schedule; the document has that key */
  int64_t unit, origin, offset, is_zulu;   /* the clock */
} pv_header;

/* A task in a chapter holds a resource for some time. */
typedef struct pv_visit {
  const pv_plan_entry *task;
  const char *resource, *family; /* the family may be NULL */
} pv_visit;

typedef struct pv_past_use {
  int64_t drawn;
  const char *user; /* a task that names the resource, in any mode */
} pv_past_use;

typedef struct pv_volume {
  atomic_int holders;
  pv_memory memory;
  pv_slice bytes;
  pv_header header;
  pv_plan_entries tasks, links; /* ascending by order */
  pv_slice frame, values;       /* of a head */
  /* Of a chapter. */
  pv_names ids, mentions; /* its tasks, and those that its precedences and `after` name */
  pv_names resources;
  PV_VECTOR(pv_past_use) usages; /* one for each of those */
  PV_VECTOR(pv_visit) visits;
  int64_t latest_end;
  int64_t settled[PV_MEASURE_COUNT];
} pv_volume;

/* The last task on a resource with setups. Both are NULL if there is none. */
typedef struct pv_last_visit {
  const char *id, *family;
  int32_t family_number; /* in the model of the revision that is being made */
} pv_last_visit;

/* The setups between the tasks that ended before a time, so that they need not be added up again. It is not stored. */
typedef struct pv_old_setups {
  int64_t before, total;
  pv_last_visit *last; /* for each resource; NULL if nothing is known */
  int32_t resource_count;
} pv_old_setups;

struct pv_plan {
  atomic_int holders;
  pv_memory memory;
  pv_volume *head;
  PV_VECTOR(pv_volume *) chapters;
  pv_old_setups old_setups;
};

/* An entry that says nothing. */
pv_plan_entry pv_blank_entry(void);

void pv_write_header(pv_text *out, const pv_header *header, bool is_head);
void pv_write_entry(pv_text *out, const pv_plan_entry *entry);

/* These give the plan a copy of the bytes as its head or its next chapter, and return false if they are damaged. They
 * may unwind, and the plan can still be dropped then. */
bool pv_take_head(pv_plan *plan, pv_slice bytes, pv_memory *scratch);
bool pv_take_chapter(pv_plan *plan, pv_slice bytes, pv_memory *scratch);
void pv_share_chapter(pv_plan *plan, pv_volume *chapter);
void pv_drop_volume(pv_volume *volume);
int64_t pv_sum_chapter_numbers(const pv_plan *plan);

/* The user's text of an entry, or NULL if it is not an object with the entry's ids. */
json_t *pv_parse_entry(const pv_plan_entry *entry, pv_memory *memory);
/* Fills in what only a chapter has. False if it is damaged. */
bool pv_index_chapter(pv_volume *chapter, pv_memory *scratch);
/* Adds a chapter's share to the measures. */
void pv_add_settled(int64_t *settled, const pv_volume *chapter);

/* A task's modes, as written. A task without `modes` is its own only mode. */
size_t pv_count_modes(const json_t *task);
json_t *pv_mode_of(json_t *task, int64_t mode);
/* A whole number from 0 to PV_JSON_MAX, or `otherwise`. */
int64_t pv_whole_or(const json_t *value, int64_t otherwise);

#endif
