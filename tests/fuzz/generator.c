#include "tests/fuzz/generator.h"

enum { DEPTH = 3 };

static void sometimes(generator *g, int one_in, const char *pattern) {
  if (choose(g, one_in) == one_in - 1)
    generate(g, pattern, DEPTH);
}

static void domain(generator *g) {
  static const char *const domains[] = {
      "'min':0,'max':3",      "'min':-2,'max':2", "'min':0,'max':@N",   "'values':[@C,@C,@C]",
      "'values':[@C,@C,0,1]", "'min':1,'max':5",  "'min':-70,'max':70", "'min':-1000000000,'max':1000000000",
  };
  generate(g, domains[choose(g, 30) % 8], 0);
}

static void variables(generator *g) {
  generate(g, "'variables':{'p':{'type':'bool'}", 0);
  for (int i = 0; i < g->integers; i++) {
    pv_text_format(&g->out, ",\"x%d\":{", i);
    domain(g);
    generate(g, "}", 0);
  }
  pv_text_format(&g->out, ",\"q\":{\"size\":%d,", g->length);
  domain(g);
  generate(g, "}}", 0);
}

static void resources(generator *g) {
  static const char *const kinds[] = {
      "",
      ",'capacity':@N",
      ",'capacity':3",
      ",'capacity':@N,'renewable':false",
      ",'unavailable':[[2,3],[5,8]]",
      ",'capacity':2,'unavailable':[[0,@N]]",
      ",'setup':{'a':{'a':@N,'b':@N},'b':{'a':@N}}",
      ",'setup':{'a':{'b':@N}},'unavailable':[[3,5]]",
  };
  generate(g, ",'resources':[", 0);
  for (int r = 0; r < g->resources; r++) {
    pv_text_format(&g->out, "%s{\"id\":\"r%d\"", r ? "," : "", r);
    generate(g, ANY_OF(g, kinds), 0);
    generate(g, "}", 0);
  }
  generate(g, "]", 0);
}

static void mode(generator *g) {
  static const char *const amounts[] = {"1", "0", "1", "2", "0", "1", "@N"};
  generate(g, "'duration':@N,'uses':{", 0);
  for (int r = 0; r < g->resources; r++) {
    pv_text_format(&g->out, "%s\"r%d\":", r ? "," : "", r);
    generate(g, ANY_OF(g, amounts), 0);
  }
  generate(g, "}", 0);
}

static void task(generator *g, int t) {
  static const char *const extras[] = {",'release':@N",    ",'deadline':2@N",  ",'due':@N",    ",'weight':@N",
                                       ",'optional':true", ",'pausable':true", ",'family':'a'"};
  pv_text_format(&g->out, "%s{\"id\":\"t%d\",", t ? "," : "", t);
  bool has_two = choose(g, 4) == 3;
  generate(g, has_two ? "'modes':[{" : "", 0);
  mode(g);
  if (has_two) {
    generate(g, "},{", 0);
    mode(g);
    generate(g, "}]", 0);
  }
  int chosen = choose(g, 256);
  for (int i = 0; i < 7; i++)
    generate(g, chosen >> i & 1 ? extras[i] : "", 0);
  generate(g, chosen >> 6 == 2 ? ",'family':'b'}" : "}", 0);
}

static void schedule(generator *g) {
  static const char *const links[] = {"", ",'min_lag':@C", ",'type':'start_to_start','min_lag':@C",
                                      ",'type':'end_to_end','max_lag':@N",
                                      ",'type':'start_to_end','min_lag':-@N,'max_lag':@N"};
  resources(g);
  generate(g, ",'tasks':[", 0);
  for (int t = 0; t < g->tasks; t++)
    task(g, t);
  generate(g, "],'precedences':[", 0);
  for (int i = 0, count = g->tasks > 1 ? choose(g, 5) : 0; i < count; i++) {
    int before = choose(g, g->tasks);
    pv_text_format(&g->out, "%s{\"before\":\"t%d\",\"after\":\"t%d\"", i ? "," : "", before,
                   (before + 1 + choose(g, g->tasks - 1)) % g->tasks);
    generate(g, ANY_OF(g, links), 0);
    generate(g, "}", 0);
  }
  generate(g, "]", 0);
}

static void definitions(generator *g) {
  g->locals = 2;
  generate(g, ",'definitions':{'f':{'parameters':['l0','l1'],'constraints':[@B]},", 2);
  g->locals = 1;
  generate(g, "'g':{'parameters':['l0'],'constraints':[{'cond':{'clauses':[{'when':['l0 <= 0'],'then':[@B]}],", 0);
  generate(g, "'else':[@B,'g(l0 - 1)']}}]}}", 0);
  g->locals = 0;
  g->has_definitions = true;
}

static void constraints(generator *g) {
  static const char *const forms[] = {"@B", "@B", "{'require':@B,'consistency':'domain'}",
                                      "{'require':@B,'consistency':'bounds'}"};
  generate(g, ",'constraints':[true", 0);
  for (int count = choose(g, 5); count > 0; count--) {
    generate(g, ",", 0);
    generate(g, ANY_OF(g, forms), DEPTH);
  }
  generate(g, "]", 0);
}

static void search(generator *g) {
  static const char *const strategies[] = {"auto", "depth_first", "breadth_first", "iterative_deepening", "guided"};
  static const char *const selections[] = {"input_order", "first_fail", "smallest", "largest", "activity"};
  static const char *const values[] = {"min", "max", "split", "random"};
  pv_text_format(&g->out, ",\"search\":{\"strategy\":\"%s\",\"branch\":[{", ANY_OF(g, strategies));
  pv_text_format(&g->out, "\"select\":\"%s\",", ANY_OF(g, selections));
  pv_text_format(&g->out, "\"value\":\"%s\",", ANY_OF(g, values));
  generate(g, "'variables':@A}]}", 2);
}

pv_text generate_problem(pv_slice bytes) {
  static const char *const objectives[] = {
      "",
      ",'objective':{'minimize':@I}",
      ",'output':['x0','q']",
      ",'objective':{'maximize':@I}",
      ",'objective':[{'minimize':@I},{'maximize':@I}]",
      ",'objective':{'improve':'x0 < previous(x0) or x0 == previous(x0) and p > previous(p)'}",
  };
  generator g = {.bytes = bytes, .out = {.memory = &input_memory}};
  g.tasks = choose(&g, 2) ? 1 + choose(&g, 6) : 0;
  g.resources = g.tasks ? choose(&g, 4) : 0;
  g.integers = 1 + choose(&g, 3);
  g.length = choose(&g, 5);
  generate(&g, "{", 0);
  variables(&g);
  if (g.tasks)
    schedule(&g);
  if (choose(&g, 6) == 5)
    definitions(&g);
  constraints(&g);
  generate(&g, ANY_OF(&g, objectives), 2);
  sometimes(&g, 4, g.tasks ? ",'hint':{'values':{'x0':@C},'tasks':{@T:{'start':@N}}}" : ",'hint':{'values':{'x0':@C}}");
  if (choose(&g, 3) == 2)
    search(&g);
  generate(&g, "}", 0);
  return g.out;
}
