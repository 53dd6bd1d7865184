/* Walks a JSON document, keeping the path to the value in hand so that every refusal has its JSON Pointer.
 *
 * An object is described by a table of keys, each with the function that reads its value. Such a function returns
 * false after a refusal, which ends the read; it need not restore the path then. Run a reader inside pv_memory_try. */
#ifndef PV_PROTOCOL_JSON_READER_H
#define PV_PROTOCOL_JSON_READER_H

#include "engine/model/language/catalogue.h"
#include "engine/model/model.h"
#include "protocol/encoding.h"
#include "protocol/language/scope.h"

#include <jansson.h>

typedef struct pv_path_step {
  const char *key; /* NULL in an array */
  size_t index;
} pv_path_step;

typedef struct pv_reader {
  pv_memory *scratch; /* holds the parsed document, and whatever else ends with the read */
  pv_error *error;
  PV_VECTOR(pv_path_step) path;
  pv_model *model;                     /* the problem being read, if it is one */
  bool has_solution_limit;             /* the option `solutions` was given */
  pv_names resources, tasks, families; /* numbered as in the model */
  const pv_wall_clock *clock;          /* or NULL */
  pv_scope scope;                      /* the innermost; the outermost is numbered as the model's declarations */
  pv_slice deferred;                   /* see deferred.h */
  pv_memory item_memory;               /* for one of its items; whoever defers clears it */
  /* For expressions. */
  const pv_catalogue *catalogue;
  pv_names operator_names; /* those met so far */
  PV_VECTOR(const pv_operator *) operators;
  PV_VECTOR(const pv_expression *) operands;
  PV_VECTOR(const char *) sources; /* one for each operand */
  pv_text word;                    /* room for one token */
  int32_t nesting;
  bool *named_tasks; /* for each task, whether an expression has named it; or NULL */
  /* For guards and definitions. */
  struct pv_definitions *definitions;
  struct pv_definition *survey; /* the one that is being surveyed, or NULL */
  int32_t open_locals, open_bodies, open_definitions;
  int64_t locals_ever;
  bool in_improve;
} pv_reader;

/* `target` is what the enclosing object or array is being read into. */
typedef bool pv_value_reader(pv_reader *reader, json_t *value, void *target);

/* A table has at most PV_MOST_KEYS, and then an entry with no name. */
typedef struct pv_key {
  const char *name;
  pv_value_reader *read;
  bool required;
} pv_key;

enum { PV_MOST_KEYS = 32 };

/* One of the words that a key may have. A table of them ends with an entry with no name. */
typedef struct pv_choice {
  const char *name;
  int meaning;
} pv_choice;

/* Parses decoded text into the reader's scratch memory. The values are freed with it: never change or release them. */
json_t *pv_parse_json(pv_reader *reader, pv_slice text);
/* The same into any memory, with no word of why it returns NULL. */
json_t *pv_parse_quietly(pv_memory *memory, pv_slice text);
/* Makes jansson allocate from the memory on this thread, so that values there can be changed; NULL makes it use malloc
 * again. Returns the one before, which the caller must put back, after an unwinding too. */
pv_memory *pv_lend_to_json(pv_memory *memory);
/* The offset of the quote that closes the string at `start`, or else of the last byte. */
size_t pv_end_of_string(pv_slice text, size_t start);

void pv_enter_key(pv_reader *reader, const char *key);
void pv_enter_index(pv_reader *reader, size_t index);
void pv_leave(pv_reader *reader);

/* These refuse the value in hand with 422, and return false. */
__attribute__((format(printf, 2, 3))) bool pv_reject(pv_reader *reader, const char *format, ...);
bool pv_reject_type(pv_reader *reader, const json_t *value, const char *expected);

/* Refuses the value in hand unless the model has room for so many more variables or tasks. */
bool pv_expect_room(pv_reader *reader, int64_t more);

/* Refuses the value in hand, which is of a constraint system, if the model is a plan's. */
bool pv_expect_no_plan(pv_reader *reader);

/* Reads the keys in the table's order, whatever the document's. A null counts as absent. */
bool pv_read_object(pv_reader *reader, json_t *object, const pv_key *keys, void *target);
/* Reads every item of an array, or every member of an object whose keys are the user's. */
bool pv_read_items(pv_reader *reader, json_t *array, pv_value_reader *read, void *target);
bool pv_read_members(pv_reader *reader, json_t *object, pv_value_reader *read, void *target);
/* The last step of the path: the key or the index of the value in hand. */
pv_path_step pv_current_step(const pv_reader *reader);

/* NULL if the table has no such key. */
const pv_key *pv_find_key(const pv_key *keys, const char *name);

bool pv_read_integer(pv_reader *reader, const json_t *value, int64_t low, int64_t high, int64_t *integer);
/* A whole number from `low` on, or text that the clock turns into one. */
bool pv_read_time(pv_reader *reader, const json_t *value, int64_t low, int64_t *time);
bool pv_read_number(pv_reader *reader, const json_t *value, int64_t low, int64_t high, double *number);
bool pv_read_boolean(pv_reader *reader, const json_t *value, bool *boolean);
bool pv_read_choice(pv_reader *reader, const json_t *value, const pv_choice *choices, int *meaning);
/* The text lasts as long as the scratch memory. */
bool pv_read_text(pv_reader *reader, const json_t *value, const char **text);
/* Copies the text into the model. */
bool pv_read_kept_text(pv_reader *reader, const json_t *value, const char **text);

/* Reads a new id into the model and adds it to `names`. `kind` is for messages: "task". */
bool pv_declare_id(pv_reader *reader, const json_t *value, const char *kind, pv_names *names, const char **id);
/* Finds a declared id, or refuses it with the nearest spelling. */
bool pv_resolve_id(pv_reader *reader, const char *id, const char *kind, const pv_names *names, int32_t *number);
/* Gives a new reader the tasks and variables of a model that was read earlier. */
void pv_learn_names(pv_reader *reader, const pv_model *model);

#endif
