/* Terms as JSON and as text. A graph may unfold to a tree that is exponentially larger, so both stop at limits. */
#include "engine/systems/terms/graph.h"

#include <inttypes.h>

typedef struct writer {
  pv_term_graph graph;
  pv_sink *out;
  bool as_json;
  int32_t *levels; /* for each vertex on the path from the root, its level from 1 */
  struct step {
    int32_t vertex, written;
  } * path;
  int32_t depth;
  int64_t size;
} writer;

static bool is_plain_label(const char *label) {
  return *label >= 'a' && *label <= 'z' &&
         label[strspn(label, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")] == '\0';
}

static void write_ranges(const writer *job, const pv_term_vertex *vertex) {
  pv_put_text(job->out, job->as_json ? "[" : "{");
  for (int32_t i = 2; i < vertex->length; i += 2) {
    const int64_t *ends = &vertex->content[i];
    if (job->as_json)
      pv_put_text(job->out, "%s[%" PRId64 ",%" PRId64 "]", i > 2 ? "," : "", ends[0], ends[1]);
    else if (ends[0] < ends[1])
      pv_put_text(job->out, "%s%" PRId64 "..%" PRId64, i > 2 ? ", " : "", ends[0], ends[1]);
    else
      pv_put_text(job->out, "%s%" PRId64, i > 2 ? ", " : "", ends[0]);
  }
  pv_put_text(job->out, job->as_json ? "]" : "}");
}

static void open_tree(writer *job, int32_t v) {
  const char *label = (const char *)job->graph.vertices[v].content;
  pv_put_text(job->out, "%s", job->as_json ? "{\"label\":" : "");
  if (job->as_json || !is_plain_label(label))
    pv_put_quoted(job->out, label);
  else
    pv_put_text(job->out, "%s", label);
  pv_put_text(job->out, "%s", job->as_json ? ",\"children\":[" : job->graph.vertices[v].arity ? "(" : "");
  job->path[job->depth++] = (struct step){v, 0};
  job->levels[v] = job->depth;
}

static void write_cut(const writer *job) {
  pv_put_text(job->out, job->as_json ? "{\"more\":true}" : "...");
}

static void write_vertex(writer *job, int32_t v) {
  const pv_term_vertex *vertex = &job->graph.vertices[v];
  job->size += job->levels[v] ? 1 : vertex->length;
  if (job->levels[v])
    pv_put_text(job->out, job->as_json ? "{\"up\":%d}" : "^%d", job->depth + 1 - job->levels[v]);
  else if (vertex->kind == PV_TERM_FREE)
    pv_put_text(job->out, job->as_json ? "{\"free\":%" PRId64 "}" : "_%" PRId64, vertex->content[0]);
  else if (vertex->kind == PV_TERM_INTEGER)
    pv_put_text(job->out, "%" PRId64, vertex->content[0]);
  else if (vertex->kind == PV_TERM_RANGES)
    write_ranges(job, vertex);
  else if (job->depth >= PV_DEEPEST_TERM && vertex->arity > 0)
    write_cut(job);
  else
    open_tree(job, v);
}

static void write_term(pv_attribute domain, bool as_json, pv_sink *out) {
  writer job = {.graph = pv_term_graph_of(domain, out), .out = out, .as_json = as_json};
  job.levels = pv_sink_scratch(out, (size_t)job.graph.count, sizeof *job.levels);
  job.path = pv_sink_scratch(out, (size_t)job.graph.count, sizeof *job.path);
  write_vertex(&job, 0);
  while (job.depth > 0) {
    struct step *top = &job.path[job.depth - 1];
    const pv_term_vertex *tree = &job.graph.vertices[top->vertex];
    if (top->written == tree->arity) {
      pv_put_text(out, "%s", as_json ? "]}" : tree->arity ? ")" : "");
      job.levels[top->vertex] = 0;
      job.depth--;
      continue;
    }
    if (top->written > 0)
      pv_put_text(out, as_json ? "," : ", ");
    if (job.size < PV_LARGEST_TERM) {
      write_vertex(&job, pv_term_child(tree, top->written++));
    } else {
      write_cut(&job);
      top->written = tree->arity;
    }
  }
}

void pv_write_term(pv_attribute domain, bool as_value, pv_sink *json) {
  (void)as_value;
  write_term(domain, true, json);
}

void pv_print_term(pv_attribute domain, pv_sink *text) {
  write_term(domain, false, text);
}
