/* Relations: named constraints with typed arguments. The library's global constraints and plugins' operators are both
 * of this kind, so each can be imposed, made to wait and reified with no code of its own. */
#ifndef PROVISO_RELATION_H
#define PROVISO_RELATION_H

#include <proviso/propagator.h>

typedef enum {
  PV_CONSISTENCY_DEFAULT, /* whatever is usually fastest */
  PV_CONSISTENCY_BOUNDS,
  PV_CONSISTENCY_DOMAIN
} pv_consistency;

typedef enum { PV_SCALAR, PV_ARRAY, PV_MATRIX } pv_shape;

typedef struct pv_parameter {
  const char *name;
  pv_shape shape;
  /* `post` needs its values. If variables are given, imposition waits until they are fixed. */
  bool fixed;
} pv_parameter;

/* A scalar has a `count` of 1. A matrix has `count` items in all, row by row; `rows` and `columns` are 0 for the rest.
 */
typedef struct pv_argument {
  const pv_var *variables; /* for `post` */
  const int64_t *values;   /* for `holds`; and for `post` if the parameter is `fixed` */
  int32_t count;
  int32_t rows, columns;
} pv_argument;

enum { PV_MOST_PARAMETERS = 8 };

typedef struct pv_relation {
  const char *name;
  const char *summary;                         /* one sentence, for the catalogue */
  pv_parameter parameters[PV_MOST_PARAMETERS]; /* up to the first without a name */
  /* It has one array parameter, which problems may give as any number of arguments and nested arrays. */
  bool flattens;
  /* Optional. From the counts alone: NULL, or a constant sentence that says why the arguments do not fit together. */
  const char *(*misfit)(const pv_argument *arguments);
  /* The plain predicate, which checks solutions. It shares no code with the propagators. `scratch` has room for two
   * int64_t for each value of the arguments. */
  bool (*holds)(const pv_argument *arguments, void *scratch);
  /* Posts it. This may be called inside search and in a local space, so it narrows with PV_UNEXPLAINED only. */
  void (*post)(pv_space *space, const pv_argument *arguments, pv_consistency consistency);
  /* Room for later versions. Leave it zero. */
  void *reserved[4];
} pv_relation;

/* Imposes a relation on the arguments' `variables`. Returns NULL, or a constant sentence that says why they are of the
 * wrong type; then nothing was posted. */
PV_API const char *pv_impose(pv_space *space, const pv_relation *relation, const pv_argument *arguments, int32_t count,
                             pv_consistency consistency);
/* Likewise, but `truth` holds exactly where the relation does. */
PV_API const char *pv_impose_reified(pv_space *space, const pv_relation *relation, const pv_argument *arguments,
                                     int32_t count, pv_consistency consistency, pv_literal truth);

typedef enum { PV_ASKED_DISENTAILED, PV_ASKED_ENTAILED, PV_ASKED_UNKNOWN, PV_ASKED_STOPPED } pv_answer;

/* Encapsulated propagation: calls `post` in a local space, propagates what it posted, and undoes it all. It is entailed
 * if its propagators have ceased and it has narrowed no older variable. With `search`, which is for when the older
 * variables that it mentions are all fixed, search among the local ones decides what propagation cannot. */
PV_API pv_answer pv_ask(pv_space *space, void (*post)(pv_space *space, const void *context), const void *context,
                        bool search);

#endif
