/* A revision while it is being made, or made into a model: the head, and those chapters that had to be opened again.
 *
 * Everything lives in `scratch`, the JSON too, which may be changed but is never released. Functions that return false
 * have refused, and any of them may unwind.
 *
 * Changes are numbered from 1, and 0 stands for what was there before. A removal only notes its number, and
 * pv_tidy_links later drops the precedences that are older, so no change has to search for them. */
#ifndef PV_PROTOCOL_PLAN_DRAFT_H
#define PV_PROTOCOL_PLAN_DRAFT_H

#include "engine/support/table.h"
#include "protocol/plan/volume.h"

/* A task, a resource or a listed precedence. A resource's entry has only its id and order. */
typedef struct pv_item {
  pv_plan_entry entry; /* its text is emptied when `json` changes */
  json_t *json;        /* NULL once it is removed */
  int32_t changed_by;  /* the last change that wrote to `json` */
  int32_t removed_by;  /* it stays, even if the id is added again */
  /* Of a task. */
  int32_t after_by;    /* the last change that gave its `after` */
  int32_t reported_by; /* the last that pinned it, or said that it started or finished */
  int32_t number;      /* in the model, or -1; of a precedence, in the draft */
  int64_t former_end;  /* its entry's, before any change */
  bool is_touched;     /* something about it may have changed */
  bool is_needed;      /* in later models, even if it has ended */
  int32_t chapter;     /* 1 + its place among the new chapters, or 0; of a precedence too */
  /* Of a task, after pv_forecast. */
  pv_placement forecast;
  bool is_held; /* it is not to be presumed begun */
} pv_item;

typedef PV_VECTOR(pv_item *) pv_items;

typedef struct pv_roster {
  pv_names ids;
  pv_items all;     /* numbered as the ids */
  pv_items present; /* in the user's order, after pv_line_up */
} pv_roster;

enum { PV_LINK_TYPES = PV_START_TO_END + 1 };

/* The last changes that linked two tasks, in one direction, or -1; and those that parted them, or 0. */
typedef struct pv_task_pair {
  int32_t listed_by[PV_LINK_TYPES], removed_by[PV_LINK_TYPES];
  int32_t after_by;
} pv_task_pair;

typedef struct pv_change {
  const char *kind;
  json_t *body;
  int32_t earlier; /* the change before it that wrote to the same item */
} pv_change;

/* A key that a patch set to null though it was not there. It stays until its spelling has been checked. */
typedef struct pv_idle_null {
  json_t *object;
  const char *key;
} pv_idle_null;

typedef struct pv_plan_draft {
  pv_memory scratch;
  const pv_problem_source *source;
  const pv_plan *basis; /* or NULL */
  bool *is_open;        /* for each of its chapters */
  pv_reader reader;     /* of the request */
  pv_wall_clock clock;
  pv_header header;
  json_t *frame, *values;
  pv_roster tasks, resources;
  pv_items links;
  pv_names linked_ids;
  pv_table pair_places; /* from the numbers of two of those to 1 + a place in `pairs` */
  PV_VECTOR(pv_task_pair) pairs;
  bool is_batch;
  PV_VECTOR(pv_change) changes; /* so far */
  PV_VECTOR(pv_idle_null) idle_nulls;
  bool is_solved;      /* the last schedule is the basis's own */
  bool setups_changed; /* or the list of resources */
  pv_reader model_reader;
  pv_items model_links;
  const pv_last_visit *last_visits; /* for each resource, or NULL */
  /* Owned until they are handed over. */
  pv_model *model;
  pv_plan *made;
} pv_plan_draft;

static inline bool pv_has_begun(const pv_item *task) {
  return pv_is_set(task->entry.start);
}

/* That of its pin, or else of the last schedule; it may not be set. */
static inline int64_t pv_intended_mode(const pv_item *task) {
  return pv_is_set(task->entry.pin_mode) ? task->entry.pin_mode : task->entry.hinted_mode;
}

/* draft.c */
bool pv_open_plan(pv_plan_draft *draft);
bool pv_refuse_damage(pv_error *error);
void pv_open_chapter(pv_plan_draft *draft, int32_t place);
/* Opens those in which a precedence or an `after` names the task. */
void pv_open_mentions(pv_plan_draft *draft, const char *id);
/* These give NULL for an id that is unknown or removed. The second opens the task's chapter if it has one. */
pv_item *pv_find_item(const pv_roster *roster, const char *id);
pv_item *pv_fetch_task(pv_plan_draft *draft, const char *id);
/* Refuses an unknown id, as the reader's value in hand. */
bool pv_expect_task(pv_plan_draft *draft, const json_t *id, pv_item **task);
/* Takes the place of a removed item with that id, if there is one. */
pv_item *pv_add_item(pv_plan_draft *draft, pv_roster *roster, pv_plan_entry entry, json_t *json);
/* An entry that comes last in its list. */
pv_plan_entry pv_new_entry(pv_plan_draft *draft, const char *id);
/* Lists what is present, in the user's order. */
void pv_line_up(pv_plan_draft *draft);

/* links.c */
pv_item *pv_add_link(pv_plan_draft *draft, pv_plan_entry entry, json_t *json, int32_t change);
void pv_note_after(pv_plan_draft *draft, pv_item *task, int32_t change);
/* Removes those of a type, or of any for -1. Returns whether there was one. */
bool pv_part_tasks(pv_plan_draft *draft, const pv_item *before, const pv_item *after, int type);
/* Drops what removals have left hanging, and opens the chapters that waiting tasks are linked to. */
bool pv_tidy_links(pv_plan_draft *draft);

/* batch.c, edits.c and facts.c. The changes' target is the draft. */
bool pv_apply_batch(pv_plan_draft *draft);
pv_value_reader pv_add_task, pv_update_task, pv_remove_task, pv_add_resource, pv_update_resource, pv_remove_resource,
    pv_add_precedence, pv_remove_precedence, pv_pin_task, pv_unpin_task, pv_report_start, pv_report_finish;
/* Refuses the removal of what is still in use. */
bool pv_check_removals(pv_plan_draft *draft);
/* Makes the body of that change the reader's value in hand. */
void pv_point_at_change(pv_plan_draft *draft, int32_t change);
/* Turns the model reader's refusal into one that points into the batch. Returns false. */
bool pv_blame_change(pv_plan_draft *draft);

/* past.c */
bool pv_adopt_schedule(pv_plan_draft *draft, pv_slice solution);
void pv_advance(pv_plan_draft *draft, int64_t now);
void pv_begin_task(pv_item *task, int64_t start, int64_t mode);
void pv_make_wait(pv_item *task);
/* These follow a task's new text. The first makes it wait again if it cannot have begun. The second finds its modes
 * again, given the former text or just its modes, and refuses as the reader's value in hand. */
void pv_follow_release(pv_plan_draft *draft, pv_item *task);
bool pv_follow_modes(pv_plan_draft *draft, pv_item *task, json_t *former);
/* Once the model has its tasks: refuses times that are too late, and finds the ends of those that have begun. */
bool pv_settle_ends(pv_plan_draft *draft);

/* forecast.c. Before any change: repairs the last schedule for the basis, and holds back the tasks that would not have
 * begun by `now` as it says. Returns false, without refusing, if it finds no repair. */
bool pv_forecast(pv_plan_draft *draft, int64_t now);

/* replacement.c */
bool pv_replace_problem(pv_plan_draft *draft);
/* Refuses what a plan cannot have. */
bool pv_check_plannable(pv_reader *reader, const pv_model *model, const json_t *document);

/* model.c. The model is read in two steps, which refuse through the model reader. */
bool pv_read_work(pv_plan_draft *draft);
bool pv_read_rules(pv_plan_draft *draft);

/* setups.c. The first adds up the setups so far. The second marks the last task on each resource that has any as
 * needed, and may open chapters, whose tasks the draft's model then lacks. */
void pv_settle_setups(pv_plan_draft *draft);
void pv_keep_last_visits(pv_plan_draft *draft);

/* closing.c: gives `made` its head and chapters. */
bool pv_close_plan(pv_plan_draft *draft);

#endif
