/* Declarations, values and domains, to and from JSON.
 *
 * A declaration's words are the least and the greatest value of its universe, how many members are required, those
 * members, and last the universe's values if they were listed. So they take no more room than the JSON did. */
#include "engine/systems/sets/sets.h"

#include <inttypes.h>

enum { HEAD = 3 };

#define LARGEST_INTEGER ((INT64_C(1) << 53) - 1)

typedef struct declared_set {
  int64_t min, max;
  const int64_t *required, *values;
  int32_t required_count, value_count; /* no values means all from `min` to `max` */
} declared_set;

static declared_set unpack(pv_attribute declared) {
  const int64_t *words = declared.words;
  int32_t required = (int32_t)words[2];
  return (declared_set){
      words[0], words[1], words + HEAD, words + HEAD + required, required, declared.count - HEAD - required};
}

static int64_t universe_size(declared_set set) {
  return set.value_count ? set.value_count : set.max - set.min + 1;
}

int64_t pv_possible_members(pv_attribute declared, int64_t *into) {
  declared_set set = unpack(declared);
  int64_t count = universe_size(set);
  for (int64_t i = 0; into && i < count; i++)
    into[i] = set.value_count ? set.values[i] : set.min + i;
  return count;
}

static bool is_among(const int64_t *values, int32_t count, int64_t value) {
  int32_t i = pv_sets_position(values, count, value);
  return i < count && values[i] == value;
}

static bool is_possible(declared_set set, int64_t value) {
  return set.value_count ? is_among(set.values, set.value_count, value) : value >= set.min && value <= set.max;
}

static bool check_integer(const pv_datum *datum, pv_sink *sink) {
  return (datum->kind == PV_DATUM_INTEGER && datum->integer >= -LARGEST_INTEGER && datum->integer <= LARGEST_INTEGER) ||
         pv_refuse_datum(sink, datum, "expected an integer within ±(2^53 - 1)");
}

/* In ascending order and without repeats, or NULL. */
static const int64_t *read_members(const pv_datum *array, pv_sink *sink, int32_t *count) {
  if (array->kind != PV_DATUM_ARRAY) {
    pv_refuse_datum(sink, array, "expected an array of integers");
    return NULL;
  }
  int64_t *members = pv_sink_scratch(sink, (size_t)array->count + 1, sizeof *members);
  for (int32_t i = 0; i < array->count; i++) {
    if (!check_integer(&array->items[i], sink))
      return NULL;
    members[i] = array->items[i].integer;
  }
  *count = pv_sets_sort(members, (size_t)array->count);
  return members;
}

static bool read_universe(const pv_datum *declaration, pv_sink *sink, declared_set *set) {
  const pv_datum *min = pv_datum_at(declaration, "min");
  const pv_datum *max = pv_datum_at(declaration, "max");
  const pv_datum *values = pv_datum_at(declaration, "values");
  if (values && (min || max))
    return pv_refuse_datum(sink, values, "give either \"values\", or \"min\" and \"max\"");
  if (values) {
    set->values = read_members(values, sink, &set->value_count);
    return set->values && (set->value_count > 0 || pv_refuse_datum(sink, values, "a set needs at least one value"));
  }
  if (!min || !max)
    return pv_refuse_datum(sink, declaration, "a set needs \"min\" and \"max\", or \"values\"");
  if (!check_integer(min, sink) || !check_integer(max, sink))
    return false;
  set->min = min->integer;
  set->max = max->integer;
  return set->min <= set->max ||
         pv_refuse_datum(sink, min, "min, %" PRId64 ", is above max, %" PRId64, set->min, set->max);
}

static bool check_limits(const pv_datum *declaration, pv_sink *sink, declared_set set) {
  int64_t members = universe_size(set);
  if (members > PV_LARGEST_UNIVERSE)
    return pv_refuse_datum(sink, pv_datum_at(declaration, set.value_count ? "values" : "max"),
                           "a set may have at most %d possible members, not %" PRId64, PV_LARGEST_UNIVERSE, members);
  const pv_datum *size = pv_datum_at(declaration, "size");
  return !size || size->kind != PV_DATUM_INTEGER || size->integer <= PV_MOST_SET_CELLS / members ||
         pv_refuse_datum(sink, size, "an array of sets may have at most %d possible members in all", PV_MOST_SET_CELLS);
}

static void put_words(pv_sink *sink, const int64_t *words, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    pv_put_word(sink, words[i]);
}

bool pv_sets_read_declaration(const pv_datum *declaration, pv_sink *declared) {
  declared_set set = {0};
  if (!read_universe(declaration, declared, &set) || !check_limits(declaration, declared, set))
    return false;
  const pv_datum *required = pv_datum_at(declaration, "required");
  set.required = required ? read_members(required, declared, &set.required_count) : NULL;
  if (required && !set.required)
    return false;
  for (int32_t i = 0; required && i < required->count; i++)
    if (!is_possible(set, required->items[i].integer))
      return pv_refuse_datum(declared, &required->items[i], "%" PRId64 " is not among the set's possible members",
                             required->items[i].integer);
  put_words(declared, (int64_t[]){set.min, set.max, set.required_count}, HEAD);
  put_words(declared, set.required, set.required_count);
  put_words(declared, set.values, set.value_count);
  return true;
}

pv_var pv_sets_make(pv_space *space, pv_attribute declared) {
  declared_set given = unpack(declared);
  int32_t count = (int32_t)universe_size(given);
  int64_t *values = pv_scratch(space, (size_t)count, sizeof *values);
  pv_var *cells = pv_scratch(space, (size_t)count, sizeof *cells);
  for (int32_t i = 0; i < count; i++) {
    values[i] = given.value_count ? given.values[i] : given.min + i;
    cells[i] = is_among(given.required, given.required_count, values[i]) ? pv_constant(1) : pv_new_int(space, 0, 1);
  }
  pv_set set = {values, cells, count, pv_new_int(space, given.required_count, count)};
  pv_var x = pv_sets_new_variable(space, set);
  pv_sets_post_size(space, set, &x);
  (void)pv_should_stop(space, 4 * (int64_t)count);
  return x;
}

pv_certainty pv_sets_allows(pv_attribute declared, pv_attribute value) {
  declared_set set = unpack(declared);
  bool allowed = value.count > 0 && value.words[0] == value.count - 1;
  for (int32_t i = 1; allowed && i < value.count; i++)
    allowed = is_possible(set, value.words[i]);
  for (int32_t i = 0; allowed && i < set.required_count; i++)
    allowed = is_among(value.words + 1, value.count - 1, set.required[i]);
  return allowed ? PV_YES : PV_NO;
}

bool pv_sets_read_value(const pv_datum *json, pv_sink *value) {
  int32_t count = 0;
  const int64_t *members = read_members(json, value, &count);
  if (!members)
    return false;
  pv_put_word(value, count);
  put_words(value, members, count);
  return true;
}

/* The required members among a domain's first `end` words, merged with the undecided ones among them. */
static void put_members(pv_attribute domain, int32_t end, const char *separator, pv_sink *text) {
  int32_t middle = 1 + (int32_t)domain.words[0];
  pv_put_text(text, "[");
  for (int32_t i = 1, k = middle, written = 0; i < middle || k < end; written++) {
    bool is_required = k == end || (i < middle && domain.words[i] < domain.words[k]);
    pv_put_text(text, "%s%" PRId64, written ? separator : "", domain.words[is_required ? i++ : k++]);
  }
  pv_put_text(text, "]");
}

void pv_sets_write(pv_attribute domain, bool as_value, pv_sink *json) {
  if (!as_value)
    pv_put_text(json, "{\"required\":");
  put_members(domain, 1 + (int32_t)domain.words[0], ",", json);
  if (as_value)
    return;
  pv_put_text(json, ",\"possible\":");
  put_members(domain, domain.count, ",", json);
  pv_put_text(json, "}");
}

void pv_sets_print(pv_attribute domain, pv_sink *text) {
  put_members(domain, 1 + (int32_t)domain.words[0], ", ", text);
  if (domain.count == 1 + domain.words[0])
    return;
  pv_put_text(text, "..");
  put_members(domain, domain.count, ", ", text);
}
