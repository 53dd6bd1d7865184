#include "tests/fuzz/reading.h"

#include "protocol/json/sections.h"
#include "protocol/options.h"

#include <string.h>

enum { MOST_SIZE = 5000 };

static void outline_tasks(pv_text *out, const pv_model *model) {
  for (const pv_task *task = model->tasks.at; task && task < model->tasks.at + model->tasks.count; task++) {
    pv_text_format(out, "%s %s %ld %ld:", task->id, task->group ? task->group : "", task->release, task->deadline);
    for (const pv_mode *mode = task->modes; mode < task->modes + task->mode_count; mode++) {
      pv_text_integer(out, mode->duration);
      for (int32_t u = 0; u < mode->use_count; u++)
        pv_text_format(out, "@%d*%ld", mode->uses[u].resource, mode->uses[u].amount);
      pv_text_add(out, ";");
    }
  }
}

/* All that a text format can say, and the measure of what only JSON can. */
static const char *outline(const pv_model *model) {
  pv_text out = {.memory = &input_memory};
  pv_text_format(&out, "%d %d %d %ld %ld %ld ", model->value_count, model->constraints.count, model->objectives.count,
                 model->term_count, model->horizon, model->latest);
  for (int32_t r = 0; r < model->resources.count; r++) {
    pv_text_add(&out, model->resources.at[r].id);
    pv_text_add(&out, model->resources.at[r].is_budget ? "$" : "/");
    pv_text_integer(&out, model->resources.at[r].capacity);
  }
  outline_tasks(&out, model);
  for (int32_t p = 0; p < model->precedences.count; p++) {
    const pv_precedence *link = &model->precedences.at[p];
    pv_text_format(&out, " %d<%d,%d,%ld,%d", link->before, link->after, link->type, link->min_lag, link->listed);
  }
  pv_write_options(&out, &model->options);
  return out.at;
}

static void require_round_trip(const pv_problem_source *source, const pv_model *model, const pv_text *document) {
  require_json((pv_slice){document->at, document->length});
  pv_problem_source stored = {.bytes = document->at,
                              .length = document->length,
                              .max_nesting = source->max_nesting,
                              .max_model_size = source->max_model_size};
  pv_error error = {0};
  pv_model *again = pv_read_problem(&stored, NULL, &error);
  require(again, "%s is refused at %s: %s", document->at, error.pointer, error.detail);
  const char *first = outline(model);
  const char *second = outline(again);
  require(strcmp(first, second) == 0, "%s reads back as %s", first, second);
  pv_model_free(again);
}

static bool is_plain(const pv_problem_source *source) {
  for (size_t i = 0; i < source->length; i++)
    if (source->bytes[i] < '\t' || source->bytes[i] == '\r' || source->bytes[i] == '\x1f')
      return false;
  return true;
}

static pv_text as_from_windows(const pv_problem_source *source, bool marked) {
  pv_text wide = {.memory = &input_memory};
  pv_text_add(&wide, marked ? "\xff\xfe" : "");
  for (size_t i = 0; i < source->length; i++) {
    if (source->bytes[i] == '\n')
      pv_text_append(&wide, "\r", 2);
    pv_text_append(&wide, (char[]){source->bytes[i], 0}, 2);
  }
  return wide;
}

/* The document, or the error. */
static const char *outcome(const pv_problem_source *source, bool checks) {
  pv_text out = {.memory = &input_memory};
  pv_error error = {0};
  pv_model *model = pv_read_problem(source, &out, &error);
  if (model && checks)
    require_round_trip(source, model, &out);
  if (!model) {
    require(out.length == 0, "a refusal left a document");
    require_placed_error(&error);
    pv_write_error(&out, &error);
  }
  pv_model_free(model);
  return out.at;
}

void try_reading(pv_problem_source source) {
  source.budget = &input_budget;
  if (source.max_model_size <= 0 || source.max_model_size > MOST_SIZE)
    source.max_model_size = MOST_SIZE;
  const char *plain = outcome(&source, true);
  if (source.length % 8 > 1 || !is_plain(&source))
    return;
  pv_text wide = as_from_windows(&source, source.length % 8);
  source.bytes = wide.at;
  source.length = wide.length;
  const char *converted = outcome(&source, false);
  require(strcmp(plain, converted) == 0, "%s becomes %s in UTF-16", plain, converted);
}

void try_formats(pv_slice input, const char *const *formats) {
  for (; *formats; formats++)
    try_reading((pv_problem_source){.bytes = input.at, .length = input.length, .format = *formats});
}
