/* A key with its quotes cannot occur inside a JSON string, so searching the text finds the field. */
#include "daemon/store/results.h"

#include <string.h>

typedef struct ending {
  const job_record *job;
  const char *error;
} ending;

/* Appends the text up to `key`, and returns the rest. */
static const char *copy_until(pv_text *out, const char *text, const char *key) {
  const char *found = strstr(text, key);
  size_t length = found ? (size_t)(found - text) : strlen(text);
  pv_text_append(out, text, length);
  return text + length;
}

void results_write(pv_text *out, const job_record *job) {
  static const char gap[] = "\"solution\":null";
  const char *rest = copy_until(out, job->summary->text.at, gap);
  if (job->solution && *rest) {
    pv_text_add(out, "\"solution\":");
    pv_text_append(out, job->solution->text.at, job->solution->text.length);
    rest += strlen(gap);
  }
  pv_text_add(out, rest);
}

/* Of the object at `start`, which is well formed. */
static size_t length_of_object(const char *start) {
  const char *at = start;
  bool is_quoted = false;
  int depth = 0;
  do {
    if (*at == '\\')
      at++;
    else if (*at == '"')
      is_quoted = !is_quoted;
    else if (!is_quoted)
      depth += (*at == '{') - (*at == '}');
  } while (*++at && depth > 0);
  return (size_t)(at - start);
}

void results_split(pv_text *result, blob **solution) {
  static const char key[] = "\"solution\":{", none[] = {'n', 'u', 'l', 'l'};
  char *start = strstr(result->at, key);
  if (!start)
    return;
  start += strlen(key) - 1;
  size_t length = length_of_object(start);
  if (solution && (!(*solution = blob_new(NULL)) || !blob_append(*solution, start, length)))
    pv_memory_exhausted();
  memmove(start + sizeof none, start + length, strlen(start + length) + 1);
  memcpy(start, none, sizeof none);
  result->length -= length - sizeof none;
}

static void write_summary(pv_text *out, const void *subject) {
  const ending *given = subject;
  static const char gap[] = "\"stopped_by\":null";
  const char *rest = copy_until(out, given->job->summary->text.at, gap);
  pv_text_add(out, given->error ? "\"stopped_by\":null,\"error\":" : "\"stopped_by\":\"cancel\"");
  if (given->error)
    pv_text_quoted(out, given->error);
  pv_text_add(out, rest + strnlen(rest, strlen(gap)));
}

static void write_done(pv_text *out, const void *subject) {
  const job_record *job = subject;
  const char *seconds = strstr(job->summary->text.at, "\"seconds\":");
  if (!seconds)
    seconds = "\"seconds\":0";
  pv_text_format(out, "%lld done {\"seq\":%lld,\"type\":\"done\",%.*s,\"result\":", (long long)job->last_seq,
                 (long long)job->last_seq, (int)strcspn(seconds, ",}"), seconds);
  results_write(out, job);
  pv_text_add(out, "}\n");
}

blob *results_end(job_record *job, const char *error) {
  blob *summary = blob_write(write_summary, &(ending){job, error});
  blob_drop(job->summary);
  job->summary = summary;
  job->state = error ? JOB_FAILED : JOB_CANCELLED;
  job->last_seq++;
  return summary ? blob_write(write_done, job) : NULL;
}
