/* A part's constraints as text: reading them, and writing those of its halves. Each is a string, or for a lemma
 * {"name": "learnt", "require": that string}. */
#include "engine/model/solving/division.h"
#include "protocol/language/expressions.h"
#include "protocol/parts/state.h"

#include <math.h>
#include <string.h>

/* A half is seldom much smaller than the work so far, and must repay setting it up and passing it on. */
static const double least_seconds = 0.03;
static const double set_ups_before_a_split = 4;
/* The first split of an optimisation matters most, and is poorly chosen before there is a good solution. */
static const double seconds_before_the_first = 0.25;

/* The constraint that made a given half is in brackets. */
bool pv_is_first_heir(const pv_part *part) {
  for (int32_t i = 0; i < part->words.count; i++)
    if (part->words.at[i][0] == '(')
      return false;
  return true;
}

typedef struct reading {
  pv_part *part;
  pv_reader reader;
  pv_slice text;
  bool is_read;
} reading;

static bool read_constraint(reading *job, json_t *item) {
  pv_part *part = job->part;
  bool is_lemma = json_is_object(item);
  item = is_lemma ? json_object_get(item, "require") : item;
  if (!json_is_string(item))
    return pv_refuse(job->reader.error, 422, "a part's constraint must be text");
  const pv_expression *constraint = pv_read_expression(&job->reader, item);
  if (!constraint)
    return false;
  if (constraint->type != PV_TYPE_BOOL)
    return pv_refuse(job->reader.error, 422, "a part's constraint must be a Boolean");
  if (is_lemma) {
    PV_PUSH(&part->memory, part->confinement.lemmas, constraint);
    return true;
  }
  const char *words = pv_keep_text(&part->memory, json_string_value(item), json_string_length(item));
  PV_PUSH(&part->memory, part->words, words);
  PV_PUSH(&part->memory, part->confinement.constraints, constraint);
  return true;
}

static void read_constraints(void *context) {
  reading *job = context;
  pv_learn_names(&job->reader, job->reader.model);
  json_t *root = pv_parse_json(&job->reader, job->text);
  job->is_read =
      root && (json_is_array(root) || pv_refuse(job->reader.error, 422, "a part's constraints must be an array"));
  for (size_t i = 0; job->is_read && i < json_array_size(root); i++)
    job->is_read = read_constraint(job, json_array_get(root, i));
}

bool pv_read_part_constraints(pv_part *part, pv_model *model, const pv_catalogue *catalogue, pv_slice text,
                              pv_error *error) {
  if (text.length == 0)
    return true;
  model->max_nesting = model->max_model_size = 0; /* which are for what users write */
  pv_memory scratch = {.budget = part->memory.budget};
  reading job = {part, {.scratch = &scratch, .error = error, .model = model, .catalogue = catalogue}, text, false};
  bool had_memory = pv_memory_try(read_constraints, &job);
  pv_memory_clear(&scratch);
  if (!had_memory)
    pv_memory_exhausted();
  return job.is_read;
}

static void write_items(pv_text *out, const char *const *items, int32_t count) {
  for (int32_t i = 0; i < count; i++) {
    pv_text_quoted(out, items[i]);
    pv_text_add(out, ",");
  }
}

static void write_half(pv_text *out, const pv_part *part, const pv_division *division, const char *own,
                       int32_t lemmas) {
  pv_text_add(out, "[");
  write_items(out, part->words.at, part->words.count);
  write_items(out, division->shared.at, division->shared.count);
  pv_text_quoted(out, own);
  for (int32_t i = 0; i < lemmas; i++) {
    pv_text_add(out, ",{\"name\":\"learnt\",\"require\":");
    pv_text_quoted(out, division->lemmas.at[i]);
    pv_text_add(out, "}");
  }
  pv_text_add(out, "]");
}

typedef struct splitting {
  pv_part *part;
  pv_text *kept, *given;
  pv_memory scratch;
  bool is_split;
} splitting;

static void split(void *context) {
  splitting *job = context;
  pv_division division;
  job->is_split = pv_divide_solve(job->part->solver, &job->scratch, &division);
  if (!job->is_split)
    return;
  pv_text bracketed = {.memory = &job->scratch};
  pv_text_format(&bracketed, "(%s)", division.given);
  write_half(job->kept, job->part, &division, division.kept, 0);
  write_half(job->given, job->part, &division, bracketed.at, division.lemmas.count);
}

static void cut_back(pv_text *text, size_t length) {
  text->length = length;
  if (text->at)
    text->at[length] = 0;
}

static bool would_pay(const pv_part *part) {
  bool is_first = part->model->objectives.count > 0 && part->words.count == 0 && part->divided_at == 0;
  double wait = fmax(is_first ? seconds_before_the_first : least_seconds, set_ups_before_a_split * part->set_up);
  return part->worked - part->divided_at >= part->patience * wait;
}

bool pv_part_split(pv_part *part, pv_text *kept, pv_text *given) {
  if (part->is_closed || part->is_spoilt || !would_pay(part))
    return false;
  size_t lengths[] = {kept->length, given->length};
  splitting job = {part, kept, given, {.budget = part->memory.budget}, false};
  part->is_spoilt = !pv_memory_try(split, &job);
  pv_memory_clear(&job.scratch);
  part->divided_at = job.is_split ? part->worked : part->divided_at;
  if (part->is_spoilt) {
    cut_back(kept, lengths[0]);
    cut_back(given, lengths[1]);
  }
  return job.is_split && !part->is_spoilt;
}
