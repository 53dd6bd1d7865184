/* Seeded systems of equations, disequations and choices. The oracle tries every value of the integers with every pick
 * of clauses, and unifies by the textbook: equations first, and then a disequation fails only if it binds nothing. */
#include "tests/terms/support.h"

TERM_SUITE(seeded);

enum { TERMS = 3, INTEGERS = 2, VALUES = 3, CHOICES = 4, MOST_NODES = 4096, PROBLEMS = 80 };

typedef struct pattern {
  enum { VARIABLE, INTEGER, CONSTANT, TREE, IF, ELEMENT } kind;
  int number; /* which variable, the constant, or the arity, which also gives the label */
  const struct pattern *children[2];
} pattern;

/* With a `switched` integer, the comparison holds exactly where that is 1. */
typedef struct atom {
  const pattern *sides[2];
  bool equal;
  int switched;
} atom;

/* A choice of one clause is written as plain constraints. */
typedef struct puzzle {
  struct choice {
    int clause_count, atom_count;
    atom atoms[2][2];
  } choices[CHOICES];
  pattern patterns[256];
  int pattern_count;
  uint64_t state;
} puzzle;

static int draw(puzzle *made, int below) {
  made->state = made->state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return (int)((made->state >> 33) % (uint64_t)below);
}

static const pattern *draw_pattern(puzzle *made, int depth, bool is_term, pv_text *text) {
  pattern *own = &made->patterns[made->pattern_count++];
  int dice = draw(made, depth == 0 ? 7 : 14);
  if (dice < 4 || (is_term && dice < 7)) {
    *own = (pattern){.kind = VARIABLE, .number = draw(made, TERMS)};
    pv_text_format(text, "t[%d]", own->number);
  } else if (dice < 7) {
    *own = (pattern){.kind = dice < 6 ? INTEGER : CONSTANT, .number = draw(made, INTEGERS)};
    pv_text_format(text, dice < 6 ? "n[%d]" : "%d", own->number);
  } else if (dice < 12) {
    *own = (pattern){.kind = TREE, .number = (draw(made, 7) + 2) / 3};
    pv_text_format(text, "tree('%c'", 'a' + own->number);
    for (int i = 0; i < own->number; i++) {
      pv_text_add(text, ", ");
      own->children[i] = draw_pattern(made, depth - 1, false, text);
    }
    pv_text_add(text, ")");
  } else {
    *own = (pattern){.kind = dice == 12 ? IF : ELEMENT, .number = draw(made, INTEGERS)};
    pv_text_format(text, own->kind == IF ? "if(n[%d] == 0, " : "element([", own->number);
    own->children[0] = draw_pattern(made, depth - 1, true, text);
    pv_text_add(text, ", ");
    own->children[1] = draw_pattern(made, depth - 1, false, text);
    pv_text_format(text, own->kind == IF ? ")" : "], n[%d])", own->number);
  }
  return own;
}

static atom draw_atom(puzzle *made, pv_text *text) {
  atom drawn = {.equal = draw(made, 3) > 0, .switched = draw(made, 6) ? -1 : draw(made, INTEGERS)};
  pv_text_format(text, drawn.switched < 0 ? "`(" : "`(n[%d] == 1) == (", drawn.switched);
  drawn.sides[0] = draw_pattern(made, draw(made, 2), true, text);
  pv_text_add(text, drawn.equal ? " == " : " != ");
  drawn.sides[1] = draw_pattern(made, 2, false, text);
  pv_text_add(text, ")`");
  return drawn;
}

static const char *draw_puzzle(puzzle *made) {
  pv_text text = test_text();
  pv_text_format(&text,
                 "{`variables`: {`t`: {`type`: `term`, `size`: %d}, `n`: {`min`: 0, `max`: %d, `size`: %d}},"
                 " `constraints`: [",
                 TERMS, VALUES - 1, INTEGERS);
  for (int c = 0; c < CHOICES; c++) {
    struct choice *own = &made->choices[c];
    own->clause_count = 1 + draw(made, 2);
    own->atom_count = 1 + draw(made, own->clause_count);
    pv_text_format(&text, "%s%s", c ? ", " : "", own->clause_count > 1 ? "{`choice`: {`clauses`: [{`when`: [" : "");
    for (int k = 0; k < own->clause_count * own->atom_count; k++) {
      pv_text_add(&text, k == 0                     ? ""
                         : k % own->atom_count == 0 ? "]}, {`when`: ["
                         : draw(made, 2)            ? ", "
                                                    : "], `then`: [");
      own->atoms[k / own->atom_count][k % own->atom_count] = draw_atom(made, &text);
    }
    pv_text_add(&text, own->clause_count > 1 ? "]}]}}" : "");
  }
  pv_text_add(&text, "]}");
  return text.at;
}

/* The first TERMS nodes are the variables. */
enum { FREE = -1, NUMBER = 100, UNDEFINED = -1 };
typedef struct heap {
  struct node {
    int symbol, link, children[2]; /* a symbol is FREE, an arity, or NUMBER plus an integer. A link counts from 1 */
  } nodes[MOST_NODES];
  int count, bindings;
} heap;

static int add_node(heap *store, int symbol) {
  cr_assert(store->count < MOST_NODES);
  store->nodes[store->count] = (struct node){.symbol = symbol};
  return store->count++;
}

static void copy_heap(heap *to, const heap *from) {
  memcpy(to->nodes, from->nodes, (size_t)from->count * sizeof *to->nodes);
  to->count = from->count;
  to->bindings = 0;
}

static int follow(const heap *store, int node) {
  while (store->nodes[node].link)
    node = store->nodes[node].link - 1;
  return node;
}

static int arity_of(int symbol) {
  return symbol == FREE || symbol >= NUMBER ? 0 : symbol;
}

static bool unify(heap *store, int one, int other) {
  struct node *a = &store->nodes[one = follow(store, one)];
  struct node *b = &store->nodes[other = follow(store, other)];
  if (one == other)
    return true;
  if (a->symbol != FREE && b->symbol == FREE)
    return unify(store, other, one);
  a->link = other + 1;
  store->bindings += a->symbol == FREE;
  bool agree = a->symbol == FREE || a->symbol == b->symbol;
  for (int i = 0; agree && i < arity_of(a->symbol); i++)
    agree = unify(store, a->children[i], b->children[i]);
  return agree;
}

static int build(heap *store, const pattern *shape, const int *integers) {
  if (shape->kind == VARIABLE)
    return shape->number;
  if (shape->kind == INTEGER || shape->kind == CONSTANT)
    return add_node(store, NUMBER + (shape->kind == INTEGER ? integers[shape->number] : shape->number));
  if (shape->kind == IF)
    return build(store, shape->children[integers[shape->number] != 0], integers);
  int children[2] = {0};
  for (int i = 0; i < (shape->kind == TREE ? shape->number : 2); i++)
    if ((children[i] = build(store, shape->children[i], integers)) == UNDEFINED)
      return UNDEFINED;
  if (shape->kind == ELEMENT)
    return integers[shape->number] < 2 ? children[integers[shape->number]] : UNDEFINED;
  int node = add_node(store, shape->number);
  memcpy(store->nodes[node].children, children, sizeof children);
  return node;
}

static bool satisfy(heap *store, const puzzle *given, const int *integers, int picks) {
  static heap trial;
  int apart[2 * CHOICES][2];
  int apart_count = 0;
  for (store->count = 0; store->count < TERMS;)
    add_node(store, FREE);
  for (int c = 0; c < CHOICES; c++)
    for (int k = 0; k < given->choices[c].atom_count; k++) {
      if ((picks >> c & 1) >= given->choices[c].clause_count)
        return false;
      const atom *test = &given->choices[c].atoms[picks >> c & 1][k];
      bool holds = test->switched < 0 || integers[test->switched] == 1;
      int *sides = apart[apart_count];
      for (int s = 0; s < 2; s++)
        sides[s] = build(store, test->sides[s], integers);
      bool defined = sides[0] != UNDEFINED && sides[1] != UNDEFINED;
      if (defined ? test->equal == holds && !unify(store, sides[0], sides[1]) : holds)
        return false;
      apart_count += defined && test->equal != holds;
    }
  for (int k = 0; k < apart_count; k++) {
    copy_heap(&trial, store);
    if (unify(&trial, apart[k][0], apart[k][1]) && trial.bindings == 0)
      return false;
  }
  return true;
}

static int load(heap *store, json_t *term, int *free_parts, int *path) {
  if (json_is_integer(term))
    return add_node(store, NUMBER + (int)json_integer_value(term));
  if (json_object_get(term, "up"))
    return path[-integer_at(term, "up")];
  if (json_object_get(term, "free")) {
    int *known = &free_parts[integer_at(term, "free")];
    return *known ? *known : (*known = add_node(store, FREE));
  }
  int node = *path = add_node(store, text_at(term, "label")[0] - 'a');
  for (int i = 0; i < store->nodes[node].symbol; i++)
    store->nodes[node].children[i] = load(store, json_array_get(at(term, "children"), (size_t)i), free_parts, path + 1);
  return node;
}

/* Whether the free nodes in that stretch are still free, and still apart. */
static bool stays_free(const heap *before, const heap *after, int first, int end) {
  for (int a = first; a < end; a++) {
    if (before->nodes[a].symbol != FREE || before->nodes[a].link)
      continue;
    if (after->nodes[follow(after, a)].symbol != FREE)
      return false;
    for (int b = first; b < a; b++)
      if (before->nodes[b].symbol == FREE && !before->nodes[b].link && follow(after, a) == follow(after, b))
        return false;
  }
  return true;
}

enum { COVERS = 1, IS_COVERED = 2 };

/* Whether the oracle's answer is an instance of the reported one, and the other way round. */
static int relate(const heap *answer, json_t *reported) {
  static heap before;
  static heap after;
  copy_heap(&before, answer);
  int free_parts[TERMS] = {0};
  int path[64];
  int roots[TERMS];
  for (int v = 0; v < TERMS; v++)
    roots[v] = load(&before, json_array_get(reported, (size_t)v), free_parts, path);
  copy_heap(&after, &before);
  for (int v = 0; v < TERMS; v++)
    if (!unify(&after, v, roots[v]))
      return 0;
  return (stays_free(&before, &after, 0, answer->count) ? COVERS : 0) |
         (stays_free(&before, &after, answer->count, before.count) ? IS_COVERED : 0);
}

static bool has_integers(json_t *values, const int *integers) {
  for (int i = 0; i < INTEGERS; i++)
    if (json_integer_value(json_array_get(at(values, "n"), (size_t)i)) != integers[i])
      return false;
  return true;
}

/* Every answer of the oracle is an instance of a solution, and every solution is one of its answers. */
static size_t compare(const puzzle *given, const char *text, const char *way) {
  static heap answer;
  json_t *events = solve(test_format("?solutions=all&explain=false&%s", way), text);
  cr_assert(json_is_true(at(result_of(events), "complete")), "%s: %s", way, text);
  json_t *solutions = values_of(events);
  bool confirmed[1024] = {0};
  cr_assert_lt(json_array_size(solutions), sizeof confirmed);
  for (int k = 0; k < VALUES * VALUES << CHOICES; k++) {
    int integers[INTEGERS] = {k % VALUES, k / VALUES % VALUES};
    if (!satisfy(&answer, given, integers, k / (VALUES * VALUES)))
      continue;
    bool covered = false;
    for (size_t s = 0; s < json_array_size(solutions); s++) {
      json_t *values = json_array_get(solutions, s);
      int relation = has_integers(values, integers) ? relate(&answer, at(values, "t")) : 0;
      covered |= relation & COVERS;
      confirmed[s] |= relation == (COVERS | IS_COVERED);
    }
    cr_assert(covered, "lost answer %d with %s: %s", k, way, text);
  }
  for (size_t s = 0; s < json_array_size(solutions); s++)
    cr_assert(confirmed[s], "wrong solution %zu with %s: %s", s, way, text);
  return count_solutions(events);
}

/* Enumeration never learns, so learning is tried on the greatest of a scrambled number. */
static void compare_best(const puzzle *given, const char *text) {
  static heap answer;
  int64_t best = -1;
  for (int k = 0; k < VALUES * VALUES << CHOICES; k++) {
    int integers[INTEGERS] = {k % VALUES, k / VALUES % VALUES};
    int score = (7 * integers[0] + 5 * integers[1]) % 11;
    if (score > best && satisfy(&answer, given, integers, k / (VALUES * VALUES)))
      best = score;
  }
  text = test_format("{`objective`: {`maximize`: `mod(7 * n[0] + 5 * n[1], 11)`}, %s", text + 1);
  json_t *result = result_of(solve("?learning=true&explain=false", text));
  cr_assert_str_eq(text_at(result, "status"), best < 0 ? "infeasible" : "optimal", "%s", text);
  cr_assert(best < 0 || integer_at(result, "objective") == best, "%s", text);
}

DAEMON_TEST(seeded, systems_agree_with_an_oracle) {
  start(NULL);
  int satisfiable = 0;
  for (int seed = 1; seed <= PROBLEMS; seed++) {
    puzzle made = {.state = (uint64_t)seed * UINT64_C(0x9e3779b97f4a7c15)};
    const char *text = draw_puzzle(&made);
    satisfiable += compare(&made, text, seed % 4 ? "learning=false" : "learning=false&threads=2") > 0;
    compare_best(&made, text);
  }
  cr_expect(satisfiable > PROBLEMS / 4 && satisfiable < PROBLEMS, "%d are satisfiable", satisfiable);
}

enum { PLACES = 12, COLOURS = 3, BORDERS = 21, MAPS = 16 };

/* The least sum of colours, by trying all from `place` on. It is above any true sum if there is none. */
static int cheapest(bool borders[PLACES][PLACES], int *colours, int place) {
  int best = place == PLACES ? 0 : PLACES * COLOURS;
  for (int colour = 0; place < PLACES && colour < COLOURS; colour++) {
    bool fits = true;
    for (int other = 0; other < place; other++)
      fits &= !borders[place][other] || colours[other] != colour;
    colours[place] = colour;
    int sum = fits ? colour + cheapest(borders, colours, place + 1) : best;
    best = sum < best ? sum : best;
  }
  return best;
}

/* Here search fails often, and what it learns from bindings must lose nothing. */
DAEMON_TEST(seeded, maps_are_coloured_at_least_cost) {
  start(NULL);
  puzzle dice = {.state = 1};
  for (int map = 0; map < MAPS; map++) {
    bool borders[PLACES][PLACES] = {0};
    pv_text text = test_text();
    pv_text_format(&text,
                   "{`variables`: {`t`: {`type`: `term`, `size`: %d}, `n`: {`min`: 0, `max`: 2, `size`: %d}},"
                   " `objective`: {`minimize`: `sum(n)`}, `definitions`: {`paint`: {`parameters`: [`x`, `k`],"
                   " `constraints`: [{`choice`: {`clauses`: [{`when`: [`x == tree('f', k)`, `k > 0`]},"
                   " {`when`: [`x == tree('f', x)`], `then`: [`k == 0`]}]}}]}}, `constraints`: [true",
                   PLACES, PLACES);
    for (int place = 0; place < PLACES; place++)
      pv_text_format(&text, ", `paint(t[%d], n[%d])`", place, place);
    for (int b = 0; b < BORDERS; b++) {
      int place = 1 + draw(&dice, PLACES - 1);
      int other = draw(&dice, place);
      borders[place][other] = true;
      pv_text_format(&text, ", `t[%d] != t[%d]`", place, other);
    }
    pv_text_add(&text, "]}");
    int best = cheapest(borders, (int[PLACES]){0}, 0);
    json_t *result =
        result_of(solve(map % 4 ? "?learning=true&explain=false" : "?learning=true&explain=false&threads=2", text.at));
    cr_assert_str_eq(text_at(result, "status"), best < PLACES * COLOURS ? "optimal" : "infeasible", "%s", text.at);
    cr_assert(best >= PLACES * COLOURS || integer_at(result, "objective") == best, "%s", text.at);
  }
}
