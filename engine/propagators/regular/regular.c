/* The variables spell a word that an automaton accepts, along some path. Domain consistent, on the layered graph of "A
 * Regular Language Membership Constraint for Finite Sequences of Variables" (Pesant, 2004). Only each layer's states
 * are kept, as a bit set; a run costs the transitions times the layers that change. A reason is a cut of that graph
 * (Gange, Stuckey and Szymanek, "MDD Propagators with Explanation", 2011). */
#include "engine/propagators/globals.h"
#include "engine/propagators/table/values.h"
#include "engine/support/integers.h"

#include <string.h>

enum { NO_PATH = -1 }; /* the note of a failure; that of a removal is the position and the symbol */

typedef struct arc {
  int32_t from, to;
} arc;

/* The data begins with this. */
typedef struct header {
  _Alignas(int64_t) int32_t length;
  int32_t symbols, arcs, words, start;
  int32_t first_stale, last_stale;
} header;

typedef struct automaton {
  header *is;
  int64_t *symbols;
  uint64_t *accepting, *spare; /* one set of states, and two */
  uint64_t *layers;            /* the states that may come before each variable, and after the last */
  arc *arcs;                   /* by symbol */
  int32_t *first_arcs;         /* of each symbol, and the end */
  bool *stale;                 /* the positions to revise. One too many does no harm, so backtracking leaves them */
} automaton;

static size_t bytes_of(header is) {
  return sizeof is + (size_t)is.symbols * sizeof(int64_t) +
         ((size_t)is.length + 4) * (size_t)is.words * sizeof(uint64_t) + (size_t)is.arcs * sizeof(arc) +
         ((size_t)is.symbols + 1) * sizeof(int32_t) + (size_t)is.length;
}

static automaton open_automaton(const pv_propagator *self) {
  automaton graph = {.is = self->data};
  graph.symbols = (int64_t *)(graph.is + 1);
  graph.accepting = (uint64_t *)(graph.symbols + graph.is->symbols);
  graph.spare = graph.accepting + graph.is->words;
  graph.layers = graph.spare + 2 * graph.is->words;
  graph.arcs = (arc *)(graph.layers + ((size_t)graph.is->length + 1) * (size_t)graph.is->words);
  graph.first_arcs = (int32_t *)(graph.arcs + graph.is->arcs);
  graph.stale = (bool *)(graph.first_arcs + graph.is->symbols + 1);
  return graph;
}

static bool has(const uint64_t *states, int32_t state) {
  return states[state >> 6] >> (state & 63) & 1;
}

static void include_if(uint64_t *states, int32_t state, bool wanted) {
  states[state >> 6] |= (uint64_t)wanted << (state & 63);
}

static uint64_t *layer_of(const automaton *graph, uint64_t *layers, int32_t position) {
  return layers + (size_t)position * (size_t)graph->is->words;
}

static void make_stale(const automaton *graph, int32_t position) {
  if (position < 0 || position >= graph->is->length)
    return;
  graph->stale[position] = true;
  graph->is->first_stale = (int32_t)pv_least(graph->is->first_stale, position);
  graph->is->last_stale = (int32_t)pv_most(graph->is->last_stale, position);
}

/* Returns whether that changed it. */
static bool replace_layer(pv_space *space, const automaton *graph, uint64_t *layer, const uint64_t *states) {
  bool changed = false;
  for (int32_t word = 0; word < graph->is->words; word++)
    if (layer[word] != states[word]) {
      pv_save(space, &layer[word], sizeof *layer);
      layer[word] = states[word];
      changed = true;
    }
  return changed;
}

/* Keeps only the symbols, and the states on either side, that lie on an arc between possible states. */
static bool revise(pv_space *space, const automaton *graph, int32_t position, pv_var x) {
  uint64_t *before = layer_of(graph, graph->layers, position);
  uint64_t *after = before + graph->is->words;
  uint64_t *left = memset(graph->spare, 0, 2 * (size_t)graph->is->words * sizeof *left);
  uint64_t *reached = left + graph->is->words;
  bool passable = false;
  for (int32_t s = 0; s < graph->is->symbols; s++) {
    if (!pv_contains(space, x, graph->symbols[s]))
      continue;
    bool used = false;
    for (const arc *step = graph->arcs + graph->first_arcs[s]; step < graph->arcs + graph->first_arcs[s + 1]; step++)
      if (has(before, step->from) && has(after, step->to)) {
        include_if(left, step->from, true);
        include_if(reached, step->to, true);
        used = true;
      }
    if (!used && !pv_remove(space, x, graph->symbols[s], pv_later((int64_t)position << 32 | s)))
      return false;
    passable |= used;
  }
  if (!passable)
    return pv_fail(space, pv_later(NO_PATH));
  graph->stale[position] = false;
  if (replace_layer(space, graph, before, left))
    make_stale(graph, position - 1);
  if (replace_layer(space, graph, after, reached))
    make_stale(graph, position + 1);
  return true;
}

/* Sweeps forwards and backwards in turn. Two sweeps are enough, unless a variable occurs twice. */
static pv_outcome propagate(pv_space *space, pv_propagator *self) {
  automaton graph = open_automaton(self);
  header *is = graph.is;
  int32_t count = 0;
  const int32_t *changed = pv_changed(self, &count);
  for (int32_t i = 0; i < count; i++)
    make_stale(&graph, changed[i]);
  for (int step = 1, revised = 1; revised; step = -step) {
    revised = 0;
    for (int32_t i = step > 0 ? is->first_stale : is->last_stale; i >= is->first_stale && i <= is->last_stale;
         i += step) {
      if (!graph.stale[i])
        continue;
      if (!revise(space, &graph, i, self->parameters[i]))
        return PV_FAILED;
      if (pv_should_stop(space, 1 + is->arcs / 8))
        return PV_RUNNABLE;
      revised = 1;
    }
  }
  is->first_stale = is->length;
  is->last_stale = -1;
  return pv_sleep_unless_fixed(space, self);
}

/* The symbols that a reason allows at a position: the removed one alone at its own, and elsewhere those of the time. */
static bool allows(const pv_space *space, const pv_propagator *self, int64_t note, int32_t position, int32_t symbol) {
  if (note != NO_PATH && position == note >> 32)
    return symbol == (note & INT32_MAX);
  const int64_t *symbols = (const int64_t *)((const header *)self->data + 1);
  return pv_contained_then(space, self->parameters[position], symbols[symbol]);
}

/* For each layer, the states from which the allowed symbols lead to acceptance. */
static uint64_t *find_accepted(pv_space *space, const pv_propagator *self, const automaton *graph, int64_t note) {
  size_t bytes = (size_t)graph->is->words * sizeof(uint64_t);
  uint64_t *layers = memset(pv_scratch(space, (size_t)self->count + 1, bytes), 0, (size_t)self->count * bytes);
  memcpy(layer_of(graph, layers, self->count), graph->accepting, bytes);
  for (int32_t i = self->count - 1; i >= 0; i--) {
    uint64_t *before = layer_of(graph, layers, i);
    for (int32_t s = 0; s < graph->is->symbols; s++)
      if (allows(space, self, note, i, s))
        for (int32_t a = graph->first_arcs[s]; a < graph->first_arcs[s + 1]; a++)
          include_if(before, graph->arcs[a].from, has(before + graph->is->words, graph->arcs[a].to));
  }
  return layers;
}

static bool joins(const automaton *graph, int32_t symbol, const uint64_t *before, const uint64_t *after) {
  for (int32_t a = graph->first_arcs[symbol]; a < graph->first_arcs[symbol + 1]; a++)
    if (has(before, graph->arcs[a].from) && has(after, graph->arcs[a].to))
      return true;
  return false;
}

/* Walks from the start along every symbol, but for those that would lead to acceptance: their absence is the reason. */
static void explain(pv_space *space, const pv_propagator *self, int64_t note, pv_literal needed) {
  (void)needed;
  automaton graph = open_automaton(self);
  size_t bytes = (size_t)graph.is->words * sizeof(uint64_t);
  uint64_t *accepted = find_accepted(space, self, &graph, note);
  uint64_t *here = memset(pv_scratch(space, 1, bytes), 0, bytes);
  uint64_t *next = pv_scratch(space, 1, bytes);
  include_if(here, graph.is->start, true);
  for (int32_t i = 0; i < self->count; i++) {
    memset(next, 0, bytes);
    bool own = note != NO_PATH && i == note >> 32;
    for (int32_t s = 0; s < graph.is->symbols; s++) {
      if (own && s != (note & INT32_MAX))
        continue;
      if (joins(&graph, s, here, layer_of(&graph, accepted, i + 1)))
        pv_because_lacks(space, self->parameters[i], graph.symbols[s]);
      else
        for (int32_t a = graph.first_arcs[s]; a < graph.first_arcs[s + 1]; a++)
          include_if(next, graph.arcs[a].to, has(here, graph.arcs[a].from));
    }
    memcpy(here, next, bytes);
  }
  pv_should_stop(space, (int64_t)self->count * graph.is->arcs / 8);
}

static const pv_kind regular = {.name = "regular",
                                .propagate = propagate,
                                .events = PV_ON_DOMAIN,
                                .cost = PV_COST_QUADRATIC,
                                .idempotent = true,
                                .tracks_changes = true,
                                .explain = explain};

static void fill_arcs(const automaton *graph, const int64_t *rows, const int64_t *states, int32_t state_count) {
  for (int32_t a = 0; a < graph->is->arcs; a++)
    graph->first_arcs[pv_position_among(graph->symbols, graph->is->symbols, rows[3 * a + 1])]++;
  for (int32_t s = 0; s < graph->is->symbols; s++)
    graph->first_arcs[s + 1] += graph->first_arcs[s];
  for (int32_t a = 0; a < graph->is->arcs; a++)
    graph->arcs[--graph->first_arcs[pv_position_among(graph->symbols, graph->is->symbols, rows[3 * a + 1])]] = (arc){
        pv_position_among(states, state_count, rows[3 * a]), pv_position_among(states, state_count, rows[3 * a + 2])};
}

static void fill_layers(const automaton *graph, const pv_argument *accepting, const int64_t *states,
                        int32_t state_count) {
  size_t bytes = (size_t)graph->is->words * sizeof(uint64_t);
  for (int32_t i = 0; i < accepting->count; i++) {
    int32_t state = pv_position_among(states, state_count, accepting->values[i]);
    if (state >= 0)
      include_if(graph->accepting, state, true);
  }
  include_if(graph->layers, graph->is->start, true);
  memset(layer_of(graph, graph->layers, 1), 0xff, (size_t)graph->is->length * bytes);
  memcpy(layer_of(graph, graph->layers, graph->is->length), graph->accepting, bytes);
}

static void require_accepted(pv_space *space, int64_t start, const pv_argument *accepting) {
  for (int32_t i = 0; i < accepting->count; i++)
    if (accepting->values[i] == start)
      return;
  pv_fail(space, PV_UNEXPLAINED);
}

void pv_post_regular(pv_space *space, const pv_argument *arguments, pv_consistency consistency) {
  (void)consistency;
  const int64_t *rows = arguments[1].values;
  int64_t start = arguments[2].values[0];
  header is = {.length = arguments[0].count, .arcs = arguments[1].count / 3};
  if (is.length == 0) {
    require_accepted(space, start, &arguments[3]);
    return;
  }
  int64_t *symbols = pv_scratch(space, (size_t)is.arcs, sizeof *symbols);
  int64_t *states = pv_scratch(space, 2 * (size_t)is.arcs + 1, sizeof *states);
  for (int32_t a = 0; a < is.arcs; a++) {
    states[2 * a] = rows[3 * a];
    symbols[a] = rows[3 * a + 1];
    states[2 * a + 1] = rows[3 * a + 2];
  }
  states[2 * is.arcs] = start;
  int32_t state_count = pv_keep_distinct(states, 2 * is.arcs + 1);
  is.symbols = pv_keep_distinct(symbols, is.arcs);
  is.words = (state_count + 63) / 64;
  is.start = pv_position_among(states, state_count, start);
  for (int32_t i = 0; i < is.length; i++)
    if (!pv_restrict(space, arguments[0].variables[i], symbols, is.symbols, PV_UNEXPLAINED))
      return;
  pv_propagator *self = pv_post(space, &regular, arguments[0].variables, is.length, bytes_of(is), 0);
  *(header *)self->data = is;
  automaton graph = open_automaton(self);
  memcpy(graph.symbols, symbols, (size_t)is.symbols * sizeof *symbols);
  fill_arcs(&graph, rows, states, state_count);
  fill_layers(&graph, &arguments[3], states, state_count);
}
