#include "protocol/problem.h"

#include "engine/model/language/build.h"
#include "protocol/formats/formats.h"
#include "protocol/json/deferred.h"
#include "protocol/json/sections.h"

#include <stdio.h>
#include <string.h>

typedef struct reading {
  const pv_problem_source *source;
  pv_text *document;
  pv_reader reader;
  bool accepted;
} reading;

/* The last step of every format. */
static bool finish(pv_reader *reader, const pv_problem_source *source) {
  pv_model *model = reader->model;
  if (!model->name && source->name) {
    char *name = pv_keep_text(&model->memory, source->name, strlen(source->name));
    pv_repair_utf8(name);
    model->name = name;
  }
  for (size_t i = 0; i < source->setting_count; i++)
    if (!pv_read_setting(reader, &source->settings[i]))
      return false;
  pv_finish_model(model);
  return pv_check_options(reader);
}

/* Text that is not JSON is most often a text format whose name was left out. */
static bool suggest_format(pv_error *error, pv_slice text) {
  const char *format = pv_guess_format(text);
  size_t length = strlen(error->detail);
  if (format)
    (void)snprintf(error->detail + length, sizeof error->detail - length,
                   "; if this is not JSON, name its format, as in format=%s", format);
  return false;
}

/* A syntax error anywhere comes before any other refusal. */
static bool refuse_json(pv_reader *reader, pv_slice text) {
  reader->path.count = 0;
  return !pv_parse_json(reader, text) && suggest_format(reader->error, text);
}

static bool read_json(reading *job, pv_slice text) {
  json_t *root = pv_parse_outline(&job->reader, text);
  if (!root)
    return refuse_json(&job->reader, text);
  if (!pv_read_document(&job->reader, root))
    return job->reader.deferred.length && refuse_json(&job->reader, text);
  if (!finish(&job->reader, job->source))
    return false;
  if (job->document && job->source->setting_count)
    pv_write_document(job->document, root, job->reader.deferred, &job->reader.model->options);
  else if (job->document)
    pv_text_append(job->document, text.at, text.length);
  return true;
}

static bool read_text(reading *job, pv_slice text, pv_format_reader *read) {
  pv_tokens tokens = {.text = text, .error = job->reader.error};
  if (!read(&tokens, job->reader.model) || !finish(&job->reader, job->source))
    return false;
  if (job->document && job->reader.model->flat_outputs)
    pv_write_flat_document(job->document, text, &job->reader.model->options);
  else if (job->document)
    pv_write_model(job->document, job->reader.model);
  return true;
}

static void read_source(void *context) {
  reading *job = context;
  pv_slice text = {job->source->bytes, job->source->length};
  pv_format_reader *read = NULL;
  job->reader.model->may_lack_tasks = job->source->is_for_plan;
  job->reader.model->max_nesting = job->source->max_nesting;
  job->reader.model->max_model_size = job->source->max_model_size;
  if (pv_decode(&text, job->reader.scratch, job->reader.error) &&
      pv_choose_format(job->source->format, text, &read, job->reader.error) &&
      (read ? read_text(job, text, read) : read_json(job, text))) {
    pv_finish_model(job->reader.model);
    job->accepted = true;
  }
}

pv_model *pv_read_problem(const pv_problem_source *source, pv_text *document, pv_error *error) {
  pv_memory scratch = {.budget = source->budget};
  pv_model *model = pv_model_new(source->budget);
  size_t written = document ? document->length : 0;
  reading job = {source,
                 document,
                 {.scratch = &scratch,
                  .error = error,
                  .model = model,
                  .item_memory = {.budget = source->budget},
                  .catalogue = source->catalogue},
                 false};
  if (!model || !pv_memory_try(read_source, &job))
    pv_refuse(error, 413, "the problem is too large to read within the memory limit");
  pv_memory_clear(&job.reader.item_memory);
  pv_memory_clear(&scratch);
  if (job.accepted)
    return model;
  if (document && document->length > written) {
    document->length = written;
    document->at[written] = 0;
  }
  pv_model_free(model);
  return NULL;
}
