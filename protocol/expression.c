#include "protocol/expression.h"

#include "protocol/language/expressions.h"

#include <string.h>

typedef struct reading {
  const pv_expression_source *source;
  pv_reader reader;
  const pv_expression *expression;
} reading;

static void read_source(void *context) {
  reading *job = context;
  pv_reader *reader = &job->reader;
  pv_slice text = {job->source->bytes, job->source->length};
  if (!pv_decode(&text, reader->scratch, reader->error))
    return;
  pv_learn_names(reader, reader->model);
  if (!job->source->is_text) {
    json_t *root = pv_parse_json(reader, text);
    job->expression = root ? pv_read_expression(reader, root) : NULL;
  } else if (text.length && memchr(text.at, 0, text.length)) {
    pv_reject(reader, "text cannot contain \\u0000");
  } else {
    job->expression = pv_read_expression_text(reader, pv_keep_text(reader->scratch, text.at, text.length));
  }
}

const pv_expression *pv_parse_expression(pv_model *model, const pv_expression_source *source, pv_error *error) {
  pv_memory scratch = {.budget = model->memory.budget};
  reading job = {source, {.scratch = &scratch, .error = error, .model = model, .catalogue = source->catalogue}, NULL};
  if (!pv_memory_try(read_source, &job))
    pv_refuse(error, 413, "the expression is too large to read within the memory limit");
  model->unbounded = false; /* in case the read unwound inside a definition */
  pv_memory_clear(&scratch);
  return job.expression;
}
