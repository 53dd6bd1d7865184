#include "tests/neighbourhoods/problems.h"

#include "engine/support/random.h"
#include "protocol/problem.h"

#include <criterion/criterion.h>
#include <math.h>

/* Each writes the members of a document, with single quotes. */
typedef void writer(pv_text *text, int size, pv_random *random);

static const char *comma(int place) {
  return place > 0 ? "," : "";
}

static void write_numbers(pv_text *text, int count, int most, pv_random *random) {
  for (int i = 0; i < count; i++)
    pv_text_format(text, "%s%d", i ? "," : "[", 1 + pv_random_below(random, most));
  pv_text_add(text, "]");
}

static void write_knapsack(pv_text *text, int size, pv_random *random) {
  pv_text_format(text, "'variables':{'x':{'min':0,'max':1,'size':%d}},'constraints':[", size);
  for (int dimension = 0; dimension < 5; dimension++) {
    pv_text_format(text, "%s'dot(", comma(dimension));
    write_numbers(text, size, 100, random);
    pv_text_format(text, ",x) <= %d'", 20 * size);
  }
  pv_text_add(text, "],'objective':{'maximize':'dot(");
  write_numbers(text, size, 100, random);
  pv_text_add(text, ",x)'}");
}

static void write_circuit(pv_text *text, int size, pv_random *random) {
  double(*points)[2] = pv_keep(text->memory, (size_t)size, sizeof *points);
  for (int i = 0; i < 2 * size; i++)
    points[i / 2][i % 2] = pv_random_below(random, 1000);
  pv_text_format(text, "'variables':{'x':{'min':0,'max':%d,'size':%d}},'constraints':['circuit(x)'],", size - 1, size);
  pv_text_add(text, "'objective':{'minimize':'sum([");
  for (int i = 0; i < size; i++) {
    pv_text_format(text, "%s[", comma(i));
    for (int j = 0; j < size; j++)
      pv_text_format(text, "%s%.0f", comma(j), hypot(points[i][0] - points[j][0], points[i][1] - points[j][1]));
    pv_text_format(text, "][x[%d]]", i);
  }
  pv_text_add(text, "])'}");
}

static void write_assignment(pv_text *text, int size, pv_random *random) {
  pv_text_format(text, "'variables':{'x':{'min':0,'max':%d,'size':%d}},'constraints':['all_different(x)'],", size - 1,
                 size);
  pv_text_add(text, "'objective':{'minimize':'sum([0");
  for (int i = 0; i < size; i++)
    for (int j = 0; j < i; j++)
      if (pv_random_below(random, 3) == 0)
        pv_text_format(text, ",%d*abs(x[%d]-x[%d])", 1 + pv_random_below(random, 9), i, j);
  pv_text_add(text, "])'}");
}

static void write_colouring(pv_text *text, int size, pv_random *random) {
  pv_text_format(text, "'variables':{'x':{'min':0,'max':%d,'size':%d},'top':{'min':0,'max':%d}},", size, size, size);
  pv_text_add(text, "'constraints':['top == max(x)'");
  for (int i = 0; i < size; i++)
    for (int j = 0; j < i; j++)
      if (pv_random_below(random, size) < 4)
        pv_text_format(text, ",'x[%d] != x[%d]'", i, j);
  pv_text_add(text, "],'objective':[{'minimize':'top'},{'maximize':'dot(");
  write_numbers(text, size, 20, random);
  pv_text_add(text, ",x)'}]");
}

static void write_shop(pv_text *text, int size, pv_random *random) {
  enum { MACHINES = 10, STEPS = 5 };
  pv_text_add(text, "'resources':[");
  for (int m = 0; m < MACHINES; m++)
    pv_text_format(text, "%s{'id':'m%d'}", comma(m), m);
  pv_text_add(text, "],'tasks':[");
  for (int t = 0; t < size; t++) {
    int duration = 1 + pv_random_below(random, 99);
    pv_text_format(text, "%s{'id':'t%d','group':'j%d','duration':%d,'uses':{'m%d':1}", comma(t), t, t / STEPS, duration,
                   pv_random_below(random, MACHINES));
    if (t % STEPS > 0)
      pv_text_format(text, ",'after':['t%d']", t - 1);
    if (t % STEPS == STEPS - 1)
      pv_text_format(text, ",'due':%d", pv_random_below(random, 5 * size));
    pv_text_add(text, "}");
  }
  pv_text_add(text,
              "],'constraints':['start(t0) + start(t5) >= end(t1)'],'objective':{'minimize':'total_tardiness()'}");
}

static void write_project(pv_text *text, int size, pv_random *random) {
  pv_text_add(text, "'resources':[{'id':'crew','capacity':4},{'id':'saw','setup':{'f0':{'f1':3},'f1':{'f0':1}}}],"
                    "'variables':{'wait':{'min':0,'max':5}},'tasks':[");
  for (int t = 0; t < size; t++) {
    int quick = pv_random_below(random, 5);
    int crew = 1 + pv_random_below(random, 3);
    pv_text_format(text, "%s{'id':'t%d','family':'f%d','optional':%s,'due':%d,", comma(t), t, t % 2,
                   t == 1 || t == 2 ? "true" : "false", pv_random_below(random, 2 * size));
    pv_text_format(text, "'modes':[{'duration':%d,'uses':{'crew':%d,'saw':1}},{'duration':%d,'uses':{'crew':%d}}]}",
                   quick + 1, crew, 2 * quick + 2, crew);
  }
  pv_text_add(text, "],'constraints':['present(t1) != present(t2)','start(t0) >= 5 - wait'],"
                    "'objective':[{'minimize':'total_tardiness() + wait'},{'minimize':'makespan()'}]");
}

pv_model *generate(family kind, int size, uint64_t seed) {
  static writer *const writers[] = {
      [KNAPSACK] = write_knapsack,   [CIRCUIT] = write_circuit, [ASSIGNMENT] = write_assignment,
      [COLOURING] = write_colouring, [SHOP] = write_shop,       [PROJECT] = write_project};
  pv_memory memory = {0};
  pv_text text = {.memory = &memory};
  pv_text_add(&text, "{");
  writers[kind](&text, size, &(pv_random){seed});
  pv_text_add(&text, "}");
  for (char *quote = text.at; (quote = strchr(quote, '\''));)
    *quote = '"';
  pv_error error;
  pv_protocol_start();
  pv_model *model = pv_read_problem(&(pv_problem_source){.bytes = text.at, .length = text.length}, NULL, &error);
  cr_assert(model, "family %d: %s", kind, error.detail);
  pv_memory_clear(&memory);
  return model;
}
