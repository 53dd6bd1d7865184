/* Words for an alternative that has none of its own, as in a choice inside a definition: what it would make known of
 * the problem's variables. That follows from the alternative, so to take it instead loses no solution. */
#include "engine/kernel/sink.h"
#include "engine/model/solving/advice.h"
#include "protocol/session/state.h"

#include <stdlib.h>
#include <string.h>

/* Once a wording has reached either, it names no more variables. */
enum { MOST_SUBJECTS = 1000, LONGEST_WORDING = 1 << 16 };

/* One of the problem's variables, whose system has words. */
typedef struct subject {
  const pv_declaration *declaration;
  pv_var variable;
  const char *name;
  bool is_named; /* in the wording */
} subject;

typedef struct effect {
  pv_memory *memory;
  const pv_space *before;
  pv_space *after;
  PV_VECTOR(subject) subjects;
  PV_VECTOR(const subject *) named;
  int32_t most_locals;
} effect;

static void list_subjects(effect *job, const pv_session *session) {
  for (int32_t d = 0; d < session->model.declarations.count; d++) {
    const pv_declaration *declared = &session->model.declarations.at[d];
    for (int32_t i = 0; declared->system && declared->system->word && i < pv_values_in(declared); i++) {
      pv_text name = {.memory = job->memory};
      pv_write_variable_name(&name, declared, i);
      subject found = {declared, session->problem.variables[declared->first + i], name.at, false};
      PV_PUSH(job->memory, job->subjects, found);
    }
  }
}

static bool put_known(const pv_space *space, const subject *about, pv_sink *sink) {
  return about->declaration->system->word(space, about->variable, about->name, PV_TRUE, sink);
}

/* With one numbering for both, even a part that has only been unified with another reads differently. */
static bool has_changed(const effect *job, const subject *about) {
  pv_sink sink = pv_sink_in(job->memory);
  bool has_words = put_known(job->before, about, &sink);
  size_t half = sink.text.length;
  bool differs = has_words && put_known(job->after, about, &sink) &&
                 (sink.text.length != 2 * half || memcmp(pv_sink_text(&sink), sink.text.at + half, half) != 0);
  pv_should_stop(job->after, (int64_t)sink.text.length);
  pv_close_sink(&sink);
  return differs;
}

/* Whether it has a local that `all` has numbered already. */
static bool shares_a_local(const effect *job, const subject *about, pv_sink *all) {
  pv_sink alone = pv_sink_in(job->memory);
  int32_t known = all->number_count;
  bool shares = put_known(job->after, about, &alone) && put_known(job->after, about, all) &&
                all->number_count - known < alone.number_count;
  pv_should_stop(job->after, (int64_t)alone.text.length);
  pv_close_sink(&alone);
  return shares;
}

/* First those that have changed, and then those that have a part in common with them. */
static void choose_subjects(effect *job) {
  pv_sink all = pv_sink_in(job->memory);
  size_t length = 0;
  int32_t count = 0;
  for (int round = 0; round < 2 && (round == 0 || count > 0); round++)
    for (int32_t s = 0; s < job->subjects.count && !pv_should_stop(job->after, 1); s++) {
      subject *about = &job->subjects.at[s];
      if (about->is_named || count == MOST_SUBJECTS || length >= LONGEST_WORDING)
        continue;
      about->is_named =
          round == 0 ? has_changed(job, about) && put_known(job->after, about, &all) : shares_a_local(job, about, &all);
      count += about->is_named;
      length += about->is_named ? all.text.length : 0;
      pv_empty_sink(&all);
    }
  job->most_locals = all.number_count < (int64_t)length ? all.number_count : (int32_t)length;
  for (int32_t s = 0; s < job->subjects.count; s++)
    if (job->subjects.at[s].is_named)
      PV_PUSH(job->memory, job->named, &job->subjects.at[s]);
}

/* The first of a run of numbers whose locals hide no variable that the wording names. */
static int32_t first_free_number(const effect *job) {
  int32_t first = 0;
  for (int32_t s = 0; s < job->named.count; s++) {
    const char *name = job->named.at[s]->declaration->name;
    if (name[0] != '_' || !name[1] || name[1 + strspn(name + 1, "0123456789")])
      continue;
    int64_t number = strtoll(name + 1, NULL, 10);
    if (number >= first && number - first < job->most_locals) {
      first = (int32_t)number + 1;
      s = -1;
    }
  }
  return first;
}

static const char *word_known(const effect *job, const pv_space *space, int32_t first) {
  pv_sink sink = pv_sink_in(job->memory);
  pv_text locals = {.memory = job->memory};
  pv_text list = {.memory = job->memory};
  pv_text plain = {.memory = job->memory};
  sink.number_count = first;
  for (int32_t s = 0; s < job->named.count; s++) {
    int32_t number = sink.number_count;
    put_known(space, job->named.at[s], &sink);
    for (; number < sink.number_count; number++) {
      pv_text_format(&locals, "%s\"_%d\":{\"type\":", number > first ? "," : "", number);
      pv_text_quoted(&locals, job->named.at[s]->declaration->system->name);
      pv_text_add(&locals, "}");
    }
    pv_text_add(&list, s ? "," : "");
    pv_text_quoted(&list, pv_sink_text(&sink));
    pv_text_format(&plain, "%s%s", s ? " and " : "", pv_sink_text(&sink));
    pv_empty_sink(&sink);
  }
  if (locals.length == 0)
    return plain.at;
  pv_text form = {.memory = job->memory};
  pv_text_format(&form, "{\"exists\":{\"variables\":{%s},\"when\":[%s]}}", locals.at, list.at);
  return form.at;
}

/* NULL if it would say nothing new. */
static const char *word_changes(effect *job, const pv_session *session) {
  list_subjects(job, session);
  choose_subjects(job);
  if (job->named.count == 0)
    return NULL;
  int32_t first = first_free_number(job);
  const char *wording = word_known(job, job->after, first);
  return strcmp(wording, word_known(job, job->before, first)) != 0 ? wording : NULL;
}

bool pv_word_effect(pv_errand *errand, const pv_alternatives *alternatives, int32_t which, const char **wording) {
  pv_space *trial = pv_start_trial(errand);
  pv_space_commit(trial, alternatives, which);
  if (trial->memory.exceeded)
    pv_memory_exhausted();
  pv_space_status status = pv_propagate(trial);
  if (status == PV_SPACE_FAILED) {
    /* A failure that came of a limit proves nothing. */
    *wording = trial->lost ? NULL : "false";
    return true;
  }
  if (status != PV_SPACE_STABLE)
    return pv_refuse_stopped(errand);
  effect job = {.memory = &errand->scratch, .before = errand->session->space, .after = trial};
  *wording = word_changes(&job, errand->session);
  return !pv_should_stop(trial, 1) || pv_refuse_stopped(errand);
}
