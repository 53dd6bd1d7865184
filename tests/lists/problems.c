#include "tests/lists/problems.h"

#include "engine/support/random.h"
#include "engine/support/text.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <string.h>

enum { MACHINES = 3, CREWS = 2, RESOURCES = MACHINES + CREWS + 1, FAMILIES = 3 };

typedef struct writer {
  pv_text text;
  pv_random random;
  int32_t tasks;
  bool strict;
} writer;

pv_model *model_from(const char *text) {
  pv_memory memory = {0};
  char *json = pv_keep_text(&memory, text, strlen(text));
  for (char *quote = json; (quote = strchr(quote, '\''));)
    *quote = '"';
  pv_error error;
  pv_protocol_start();
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = json, .length = strlen(json)}, NULL, &error);
  cr_assert(model, "%s: %s", json, error.detail);
  pv_memory_clear(&memory);
  return model;
}

static int below(writer *w, int count) {
  return pv_random_below(&w->random, count);
}

/* Writes a format with one number, which is less than `count`. */
#define DRAW(w, format, count) pv_text_format(&(w)->text, format, below(w, count))

static void write_resource(writer *w, int r) {
  pv_text_format(&w->text, "%s{'id':'r%d'", r ? "," : "", r);
  if (r == RESOURCES - 1) {
    pv_text_format(&w->text, ",'renewable':false,'capacity':%d}", w->strict ? w->tasks / 3 + 1 : 2 * w->tasks);
    return;
  }
  pv_text_format(&w->text, ",'capacity':%d,'unavailable':[", r < MACHINES ? 1 : 2 + below(w, 3));
  for (int i = 0, time = 0, count = below(w, 6); i < count; i++) {
    int from = time + below(w, 15);
    time = from + 1 + below(w, 5);
    pv_text_format(&w->text, "%s[%d,%d]", i ? "," : "", from, time);
  }
  pv_text_add(&w->text, "]");
  if (r < MACHINES && below(w, 3)) {
    DRAW(w, ",'setup':{'f0':{'f1':%d,", 9);
    DRAW(w, "'f2':%d},", 3);
    DRAW(w, "'f1':{'f0':%d,'f1':1},", 9);
    DRAW(w, "'f2':{'f1':%d}}", 3);
  }
  pv_text_add(&w->text, "}");
}

static void write_task(writer *w, int t) {
  pv_text_format(&w->text, "%s{'id':'t%d','modes':[", t ? "," : "", t);
  for (int m = 0, modes = 1 + below(w, 3); m < modes; m++) {
    pv_text_format(&w->text, "%s{'duration':%d,'uses':{", m ? "," : "", below(w, 8));
    for (int r = 0, used = 0; r < RESOURCES; r++)
      if (below(w, 3) == 0)
        pv_text_format(&w->text, "%s'r%d':%d", used++ ? "," : "", r, r < MACHINES && m == 0 ? 1 : below(w, 3));
    pv_text_add(&w->text, "}}");
  }
  pv_text_format(&w->text, "],'optional':%s", t < 2 || below(w, 6) == 0 ? "true" : "false");
  pv_text_format(&w->text, ",'pausable':%s", below(w, 3) ? "false" : "true");
  DRAW(w, ",'weight':%d", 4);
  if (t < FAMILIES || below(w, 4))
    pv_text_format(&w->text, ",'family':'f%d'", t % FAMILIES);
  if (below(w, 3) == 0)
    DRAW(w, ",'release':%d", 2 * w->tasks);
  if (below(w, 2) == 0)
    DRAW(w, ",'due':%d", 2 * w->tasks);
  if (w->strict && below(w, 6) == 0)
    pv_text_format(&w->text, ",'deadline':%d", 2 * w->tasks + below(w, 30));
  pv_text_add(&w->text, "}");
}

static void write_precedence(writer *w, int p) {
  static const char *const types[] = {"end_to_start", "start_to_start", "end_to_end", "start_to_end"};
  int after = 1 + below(w, w->tasks - 1);
  int before = below(w, after);
  bool back = w->strict && below(w, 8) == 0;
  pv_text_format(&w->text, "%s{'before':'t%d','after':'t%d','type':'%s'", p ? "," : "", back ? after : before,
                 back ? before : after, types[below(w, 4)]);
  pv_text_format(&w->text, ",'min_lag':%d", below(w, 9) - (back ? 30 : 3));
  if (w->strict && below(w, 5) == 0)
    pv_text_format(&w->text, ",'max_lag':%d", 5 + below(w, 20));
  pv_text_add(&w->text, "}");
}

pv_model *random_problem(uint64_t seed, int32_t tasks, bool strict) {
  static const char *const objectives[] = {
      "{'minimize':'makespan()'}", "{'minimize':'total_tardiness()'}",
      "{'minimize':'3*max_tardiness() + total_setup()*2 - 40*present(t0) + 7'}",
      "[{'maximize':'present(t0) + present(t1)'},{'minimize':'tardy_tasks()'},{'maximize':'-total_completion()'}]",
      "{'minimize':'dot([2,5,50],[total_completion(),total_setup(),not present(t1)])'}"};
  pv_memory memory = {0};
  writer w = {{.memory = &memory}, {seed}, tasks, strict};
  pv_text_add(&w.text, "{'resources':[");
  for (int r = 0; r < RESOURCES; r++)
    write_resource(&w, r);
  pv_text_add(&w.text, "],'tasks':[");
  for (int t = 0; t < tasks; t++)
    write_task(&w, t);
  pv_text_add(&w.text, "],'precedences':[");
  for (int p = 0, count = below(&w, tasks); p < count; p++)
    write_precedence(&w, p);
  pv_text_format(&w.text, "],'objective':%s}", objectives[below(&w, sizeof objectives / sizeof *objectives)]);
  pv_model *model = model_from(w.text.at);
  pv_memory_clear(&memory);
  return model;
}
