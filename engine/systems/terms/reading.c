/* A term from the JSON of a solution. */
#include "engine/systems/terms/graph.h"

typedef struct reader {
  pv_sink *sink;
  pv_term_graph graph;
  int32_t *path; /* the trees that enclose the datum */
} reader;

/* At least as many as it has vertices. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_TERM */
static size_t count_parts(const pv_datum *json, int32_t depth) {
  const pv_datum *children = depth < PV_DEEPEST_TERM ? pv_datum_at(json, "children") : NULL;
  size_t count = 1;
  for (int32_t i = 0; children && children->kind == PV_DATUM_ARRAY && i < children->count; i++)
    count += count_parts(&children->items[i], depth + 1);
  return count;
}

static bool add_leaf(reader *job, pv_term_kind kind, const pv_datum *number, int64_t *place) {
  *place = job->graph.count++;
  job->graph.vertices[*place] = (pv_term_vertex){.kind = kind, .length = 1, .content = &number->integer};
  return true;
}

static bool read_part(reader *job, const pv_datum *json, int32_t depth, int64_t *place);

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_TERM */
static bool read_tree(reader *job, const pv_datum *json, int32_t depth, int64_t *place) {
  const pv_datum *label = pv_datum_at(json, "label");
  const pv_datum *children = pv_datum_at(json, "children");
  if (!label || json->count != (children ? 2 : 1))
    return pv_refuse_datum(job->sink, json,
                           "expected a term: an integer, or an object with label and children, with free, or with up");
  if (label->kind != PV_DATUM_TEXT)
    return pv_refuse_datum(job->sink, label, "expected a string");
  if (children && children->kind != PV_DATUM_ARRAY)
    return pv_refuse_datum(job->sink, children, "expected an array of terms");
  int32_t arity = children ? children->count : 0;
  if (arity > 0 && depth == PV_DEEPEST_TERM)
    return pv_refuse_datum(job->sink, json, "a term may have at most %d levels", PV_DEEPEST_TERM);
  int64_t *places = pv_sink_scratch(job->sink, (size_t)arity + 1, sizeof *places);
  *place = job->path[depth] = job->graph.count++;
  job->graph.vertices[*place] = pv_tree_vertex(label->text, places, arity, job->sink);
  for (int32_t i = 0; i < arity; i++)
    if (!read_part(job, &children->items[i], depth + 1, &places[i]))
      return false;
  return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by PV_DEEPEST_TERM */
static bool read_part(reader *job, const pv_datum *json, int32_t depth, int64_t *place) {
  if (json->kind == PV_DATUM_INTEGER)
    return add_leaf(job, PV_TERM_INTEGER, json, place);
  if (pv_datum_at(json, "more"))
    return pv_refuse_datum(job->sink, json, "this term was too large to be written whole, so it cannot be read");
  const pv_datum *number = json->count == 1 ? pv_datum_at(json, "free") : NULL;
  if (number)
    return number->kind == PV_DATUM_INTEGER && number->integer >= 0
               ? add_leaf(job, PV_TERM_FREE, number, place)
               : pv_refuse_datum(job->sink, number, "expected an integer that is not negative");
  const pv_datum *up = json->count == 1 ? pv_datum_at(json, "up") : NULL;
  if (!up)
    return read_tree(job, json, depth, place);
  if (up->kind != PV_DATUM_INTEGER || up->integer < 1 || up->integer > depth)
    return pv_refuse_datum(job->sink, up, "expected the number of levels up to an enclosing tree, of which it has %d",
                           depth);
  *place = job->path[depth - up->integer];
  return true;
}

bool pv_read_term(const pv_datum *json, pv_sink *value) {
  size_t room = count_parts(json, 0);
  reader job = {.sink = value,
                .graph = {pv_sink_scratch(value, room, sizeof(pv_term_vertex)), 0},
                .path = pv_sink_scratch(value, room, sizeof(int32_t))};
  int64_t root = 0;
  if (!read_part(&job, json, 0, &root))
    return false;
  pv_put_term(job.graph, (int32_t)root, false, value);
  return true;
}
