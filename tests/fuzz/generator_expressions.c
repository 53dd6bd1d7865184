#include "tests/fuzz/generator.h"

int choose(generator *g, int count) {
  if (g->bytes.length == 0)
    return 0;
  g->bytes.length--;
  return (unsigned char)*g->bytes.at++ % count;
}

static const char *const integer_calls[] = {
    "{'add':[@I,@I]}", "{'sub':[@I,@I]}",     "{'mul':[@I,@I]}",   "{'mul':[@C,@I]}",     "{'neg':[@I]}",
    "{'div':[@I,@I]}", "{'mod':[@I,@I]}",     "{'pow':[@I,@V]}",   "{'abs':[@I]}",        "{'min':[@A]}",
    "{'max':[@A]}",    "{'sum':[@A]}",        "{'dot':[@K,@P]}",   "{'dot':[@P,@P]}",     "{'if':[@B,@I,@I]}",
    "{'nvalue':[@A]}", "{'element':[@A,@I]}", "{'count':[@A,@I]}", "{'element':[@K,@I]}", "@B",
};

static const char *const task_terms[] = {
    "{'start':@T}",        "{'end':@T}",           "{'duration':@T}", "{'mode':@T}",     "{'present':@T}",
    "'makespan()'",        "'total_tardiness()'",  "'tardy_tasks()'", "'total_setup()'", "'max_tardiness()'",
    "'total_earliness()'", "'total_completion()'", "'moved_tasks()'", "'total_shift()'",
};

static const char *const boolean_calls[] = {
    "{'le':[@I,@I]}",
    "{'eq':[@I,@I]}",
    "{'ne':[@I,@I]}",
    "{'lt':[@I,@I]}",
    "{'ge':[@I,@I]}",
    "{'gt':[@I,@I]}",
    "{'in':[@I,@A]}",
    "{'in':[@I,@K]}",
    "'p'",
    "{'not':[@B]}",
    "{'and':[@B,@B]}",
    "{'or':[@B,@B]}",
    "{'or':[@B,@B,@B]}",
    "{'xor':[@B,@B]}",
    "{'implies':[@B,@B]}",
    "{'iff':[@B,@B]}",
    "{'if':[@B,@B,@B]}",
    "{'element':[[@B,true,@B],@I]}",
    "{'all_different':[@A]}",
    "{'all_different_except_0':[@A]}",
    "{'all_equal':[@A]}",
    "{'increasing':[@A]}",
    "{'lex_le':[@P,@P]}",
    "{'lex_lt':[@P,@P]}",
    "{'global_cardinality':[@A,@K,@P]}",
    "{'table':[@P,[@K,@K,@K]]}",
    "{'regular':[@A,[[0,@C,0],[0,@C,1],[1,@C,@C],[@C,@C,1]],0,[@C,1]]}",
    "{'circuit':[@A]}",
    "{'subcircuit':[@A]}",
    "{'inverse':[@P,@P]}",
    "{'bin_packing':[@A,@P,@K]}",
    "{'no_overlap':[@P,@P]}",
    "{'cumulative':[@P,@P,@P,@I]}",
    "{'no_overlap_2d':[@P,@P,@P,@P]}",
    "{'choice':{'clauses':[@L,@L]}}",
    "{'cond':{'clauses':[@L],'else':[@B]}}",
    "{'cond':{'clauses':[@L,@L]}}",
};

/* Mostly small, and now and then at the edge of some width. */
static int64_t constant(generator *g) {
  static const int64_t edges[] = {
      63, 64, 65, 1000, 32768, 65536, (1 << 30) - 1, 2147483647, 2147483648, 1099511627776, PV_JSON_MAX};
  int choice = choose(g, 256);
  if (choice < 240)
    return choice % 12 < 8 ? choice % 12 : 7 - choice % 12;
  return choice < 250 ? ANY_OF(g, edges) : -ANY_OF(g, edges);
}

static int64_t time_value(generator *g) {
  static const int64_t edges[] = {100, 20000, 40000, 1073741824, 4294967296, 1099511627776};
  int choice = choose(g, 256);
  return choice < 248 ? choice % 10 : ANY_OF(g, edges);
}

static void leaf(generator *g) {
  int kind = choose(g, 8);
  if (kind >= 4 && g->tasks)
    generate(g, ANY_OF(g, task_terms), 0);
  else if (kind == 1)
    pv_text_integer(&g->out, constant(g));
  else if (kind == 2 && g->length)
    pv_text_format(&g->out, "\"q[%d]\"", choose(g, g->length));
  else if (kind == 3 && g->locals)
    pv_text_format(&g->out, "\"l%d\"", choose(g, g->locals));
  else
    pv_text_format(&g->out, "\"x%d\"", choose(g, g->integers));
}

static void array(generator *g, const char *item, int length, int depth) {
  if (item[1] == 'I' && length == g->length && choose(g, 2)) {
    generate(g, "'q'", 0);
    return;
  }
  generate(g, "[", 0);
  for (int i = 0; i < length; i++) {
    generate(g, i ? "," : "", 0);
    generate(g, item, depth);
  }
  generate(g, "]", 0);
}

static void clause(generator *g, const char *body, int depth) {
  int low = choose(g, 4) - 1;
  pv_text_format(&g->out, "{\"variables\":{\"l%d\":{\"min\":%d,\"max\":%d}}", g->locals++, low, low + choose(g, 4));
  generate(g, body, depth);
  g->locals--;
}

static void boolean(generator *g, int depth) {
  int kind = depth > 0 ? choose(g, 20) : 0;
  if (kind == 19) {
    generate(g, "{'exists':", 0);
    clause(g, ",'when':[@B]}}", depth - 1);
  } else if (kind >= 17 && g->has_definitions) {
    generate(g, kind == 17 ? "{'f':[@I,@I]}" : "{'g':[{'mod':[@I,4]}]}", depth - 1);
  } else {
    generate(g, boolean_calls[choose(g, depth > 0 ? sizeof boolean_calls / sizeof *boolean_calls : 9)], depth - 1);
  }
}

static void expand(generator *g, char kind, int depth, int *shared_length) {
  if ((kind == 'P' || kind == 'K') && *shared_length < 0)
    *shared_length = choose(g, 5);
  if (kind == 'B')
    boolean(g, depth);
  else if (kind == 'I' && depth > 0 && choose(g, 2))
    generate(g, ANY_OF(g, integer_calls), depth - 1);
  else if (kind == 'I' || kind == 'V')
    leaf(g);
  else if (kind == 'C' || kind == 'N')
    pv_text_integer(&g->out, kind == 'C' ? constant(g) : time_value(g));
  else if (kind == 'T')
    pv_text_format(&g->out, "\"t%d\"", choose(g, g->tasks));
  else if (kind == 'L')
    clause(g, ",'when':[@B],'then':[@B]}", depth);
  else
    array(g, kind == 'K' ? "@C" : "@I", kind == 'A' ? choose(g, 6) : *shared_length, depth - 1);
}

void generate(generator *g, const char *pattern, int depth) {
  int shared_length = -1;
  for (; *pattern; pattern++)
    if (*pattern == '@')
      expand(g, *++pattern, depth, &shared_length);
    else
      pv_text_append(&g->out, *pattern == '\'' ? "\"" : pattern, 1);
}
