#include "engine/model/solving/advice.h"

#include "engine/kernel/sink.h"
#include "engine/model/lowering/guards/guards.h"
#include "engine/support/text.h"

#include <ctype.h>
#include <inttypes.h>

static void write_task_term(pv_text *text, const char *term, const pv_model *model, int32_t task) {
  pv_text_format(text, "%s(", term);
  pv_text_quoted(text, model->tasks.at[task].id);
  pv_text_add(text, ")");
}

static bool is_plain_name(const char *name) {
  static const char *const keywords[] = {"and", "or",  "not", "xor",  "implies", "iff",
                                         "div", "mod", "in",  "true", "false"};
  for (size_t i = 0; i < sizeof keywords / sizeof *keywords; i++)
    if (strcmp(name, keywords[i]) == 0)
      return false;
  for (const char *at = name; *at; at++)
    if ((unsigned char)*at > 127 || !(isalpha(*at) || *at == '_' || (at > name && isdigit(*at))))
      return false;
  return true;
}

static void write_name(pv_text *text, const char *name) {
  if (is_plain_name(name)) {
    pv_text_add(text, name);
    return;
  }
  pv_text_add(text, "`");
  for (const char *at = name; *at; at++)
    pv_text_append(text, *at == '`' ? "``" : at, *at == '`' ? 2 : 1);
  pv_text_add(text, "`");
}

void pv_write_variable_name(pv_text *text, const pv_declaration *declaration, int32_t item) {
  write_name(text, declaration->name);
  if (declaration->size >= 0)
    pv_text_format(text, "[%d]", item);
}

/* A view, as one of the problem's own terms: it equals `sign` times that, plus `offset`. */
typedef struct naming {
  const char *term; /* NULL for a constant */
  int sign;
  int64_t offset;
} naming;

static naming name_as(const char *term, pv_var x, pv_var named) {
  int sign = x.index == named.index ? 1 : -1;
  return (naming){term, sign, x.offset - sign * named.offset};
}

/* A task's times have words only once it is present: a comparison of them would also say that it is. */
static bool find_name(const pv_problem *problem, const pv_space *space, pv_var x, pv_memory *memory, naming *name) {
  const pv_model *model = problem->model;
  pv_text text = {.memory = memory};
  *name = (naming){.offset = x.offset};
  for (int32_t d = 0; d < model->declarations.count && x.index >= 2; d++) {
    const pv_declaration *declaration = &model->declarations.at[d];
    for (int32_t i = 0; !declaration->system && i < pv_values_in(declaration); i++) {
      pv_var named = problem->variables[declaration->first + i];
      if (named.index >> 1 != x.index >> 1)
        continue;
      pv_write_variable_name(&text, declaration, i);
      *name = name_as(text.at, x, named);
      return true;
    }
  }
  for (int32_t t = 0; t < model->tasks.count && x.index >= 2; t++) {
    const pv_task_variables *task = &problem->schedule.tasks[t];
    bool is_start = task->start.index >> 1 == x.index >> 1;
    if ((is_start || task->end.index >> 1 == x.index >> 1) && pv_holds(space, task->present)) {
      write_task_term(&text, is_start ? "start" : "end", model, t);
      *name = name_as(text.at, x, is_start ? task->start : task->end);
      return true;
    }
  }
  return x.index < 2;
}

static void write_side(pv_text *text, naming side, int64_t offset) {
  if (!side.term) {
    pv_text_integer(text, offset);
    return;
  }
  pv_text_format(text, "%s%s", side.sign < 0 ? "-" : "", side.term);
  if (offset != 0)
    pv_text_format(text, " %c %" PRId64, offset < 0 ? '-' : '+', offset < 0 ? -offset : offset);
}

static const char *word(naming x, const char *comparison, naming y, pv_memory *memory) {
  pv_text text = {.memory = memory};
  write_side(&text, x, 0);
  pv_text_format(&text, " %s ", comparison);
  write_side(&text, y, y.offset - x.offset);
  return text.at;
}

/* x <= y and its negation, or x == y and its. */
static bool word_comparison(const pv_problem *problem, const pv_space *space, pv_var x, pv_var y, bool exact,
                            pv_memory *memory, const char **alternatives) {
  naming left;
  naming right;
  if (!find_name(problem, space, x, memory, &left) || !find_name(problem, space, y, memory, &right))
    return false;
  bool mirrored = left.sign < 0;
  if (mirrored) {
    left = (naming){left.term, 1, -left.offset};
    right = (naming){right.term, -right.sign, -right.offset};
  }
  alternatives[0] = word(left, exact ? "==" : mirrored ? ">=" : "<=", right, memory);
  alternatives[1] = word(left, exact ? "!=" : mirrored ? "<" : ">", right, memory);
  return true;
}

static const char *word_order(const pv_model *model, int32_t first, const char *comparison, int32_t second,
                              pv_memory *memory) {
  pv_text text = {.memory = memory};
  write_task_term(&text, "end", model, first);
  pv_text_format(&text, " %s ", comparison);
  write_task_term(&text, "start", model, second);
  return text.at;
}

/* That the task has the mode, or with -1 that it is present; or the opposite, which an absent task satisfies. */
static const char *word_mode(const pv_model *model, pv_user user, bool holds, pv_memory *memory) {
  pv_text text = {.memory = memory};
  bool is_negated = !holds && model->tasks.at[user.task].optional;
  pv_text_add(&text, !is_negated ? "" : user.mode < 0 ? "not " : "not (");
  write_task_term(&text, user.mode < 0 ? "present" : "mode", model, user.task);
  if (user.mode >= 0)
    pv_text_format(&text, " %s %d%s", holds || is_negated ? "==" : "!=", user.mode, is_negated ? ")" : "");
  return text.at;
}

static pv_literal literal_of(const pv_problem *problem, pv_user user) {
  const pv_task_variables *task = &problem->schedule.tasks[user.task];
  return user.mode < 0 ? task->present : task->modes[user.mode];
}

/* For a literal that is open, and stands for a task's presence or one of its modes. */
static bool word_task_choice(const pv_problem *problem, pv_literal literal, pv_memory *memory,
                             const char **alternatives) {
  const pv_model *model = problem->model;
  for (pv_user user = {0}; user.task < model->tasks.count; user.task++)
    for (user.mode = -1; user.mode < model->tasks.at[user.task].mode_count; user.mode++) {
      pv_literal own = literal_of(problem, user);
      if (own.index >> 1 != literal.index >> 1)
        continue;
      alternatives[0] = word_mode(model, user, own.index == literal.index, memory);
      alternatives[1] = word_mode(model, user, own.index != literal.index, memory);
      return true;
    }
  return false;
}

static bool is_about(const pv_space *space, pv_var x, pv_literal literal) {
  int32_t count = 0;
  const pv_var *cells = pv_cells_of(space, x, &count);
  bool is = x.index >> 1 == literal.index >> 1;
  for (int32_t c = 0; !is && c < count; c++)
    is = cells[c].index >> 1 == literal.index >> 1;
  return is;
}

static bool word_open_branch(const pv_problem *problem, const pv_space *space, pv_literal literal, pv_memory *memory,
                             const char **alternatives) {
  for (int32_t d = 0; d < problem->model->declarations.count; d++) {
    const pv_declaration *declaration = &problem->model->declarations.at[d];
    for (int32_t i = 0; declaration->system && declaration->system->word && i < pv_values_in(declaration); i++) {
      pv_var x = problem->variables[declaration->first + i];
      if (!is_about(space, x, literal))
        continue;
      pv_text name = {.memory = memory};
      pv_write_variable_name(&name, declaration, i);
      bool has_words = true;
      for (int side = 0; side < 2; side++) {
        pv_sink sink = pv_sink_in(memory);
        has_words &= declaration->system->word(space, x, name.at, side ? pv_not(literal) : literal, &sink);
        alternatives[side] = pv_sink_text(&sink);
      }
      return has_words;
    }
  }
  return false;
}

static bool word_branch(const pv_problem *problem, const pv_space *space, pv_branch branch, pv_memory *memory,
                        const char **alternatives) {
  pv_var x = {branch.literal.index, 0};
  if (word_task_choice(problem, branch.literal, memory, alternatives) ||
      (!branch.exact && word_open_branch(problem, space, branch.literal, memory, alternatives)))
    return true;
  if (pv_traits(space, x.index) & PV_TRAIT_VALUE_LITERAL) {
    const pv_variable *boolean = &space->store.variables.at[x.index >> 1];
    const char *both[2] = {NULL, NULL};
    bool named = word_comparison(problem, space, pv_variable_view(boolean->stands_for.variable),
                                 pv_constant(boolean->stands_for.value), true, memory, both);
    alternatives[0] = both[!(x.index & 1)];
    alternatives[1] = both[x.index & 1];
    return named;
  }
  /* Where it asks for the least value, "==" reads better. */
  bool exact = branch.exact || branch.literal.bound == pv_min(space, x);
  return word_comparison(problem, space, x, pv_constant(branch.literal.bound), exact, memory, alternatives);
}

bool pv_word_offer(const pv_problem *problem, const pv_space *space, const pv_offer *offer, pv_memory *memory,
                   pv_advice *advice) {
  const pv_model *model = problem->model;
  const pv_suggestion *suggestion = &offer->suggestion;
  const char **alternatives = pv_keep(memory, 2, sizeof *alternatives);
  *advice = (pv_advice){.source = "search",
                        .reason = "no propagator offers a branch, and this is the search's next",
                        .alternatives = alternatives,
                        .alternative_count = 2};
  if (offer->suggester == PV_NOBODY)
    return word_branch(problem, space, offer->branch, memory, alternatives);
  const char *name = space->scheduler.slots.at[offer->suggester].record->kind->name;
  advice->source = name ? name : "propagator";
  advice->reason = suggestion->reason ? suggestion->reason : "";
  if (pv_word_choice(space, offer->suggester, memory, alternatives))
    return true;
  for (int32_t i = 0; i < problem->schedule.resources.count; i++) {
    const pv_posted_resource *posted = &problem->schedule.resources.at[i];
    if (posted->propagator != offer->suggester)
      continue;
    int32_t first = posted->users[suggestion->first].task;
    advice->resource = posted->resource < 0 ? NULL : model->resources.at[posted->resource].id;
    if (suggestion->second < 0)
      break;
    if (!pv_holds(space, literal_of(problem, posted->users[suggestion->first])) ||
        !pv_holds(space, literal_of(problem, posted->users[suggestion->second])))
      return false;
    int32_t second = posted->users[suggestion->second].task;
    alternatives[0] = word_order(model, first, "<=", second, memory);
    alternatives[1] = suggestion->reversible ? word_order(model, second, "<=", first, memory)
                                             : word_order(model, first, ">", second, memory);
    return true;
  }
  return word_comparison(problem, space, suggestion->x, suggestion->y, false, memory, alternatives);
}

static bool branch_on_least(const pv_space *space, pv_var x, pv_branch *branch) {
  if (pv_is_settled(space, x))
    return false;
  const pv_system *system = pv_system_of(space, x);
  *branch =
      (pv_branch){system ? pv_split_handle(space, x, PV_VALUE_MIN) : pv_at_most(x, pv_min(space, x)), false, PV_NOBODY};
  return true;
}

static bool branch_on_task(const pv_problem *problem, const pv_space *space, int32_t t, pv_branch *branch) {
  for (pv_user user = {t, -1}; user.mode < problem->model->tasks.at[t].mode_count; user.mode++) {
    pv_literal literal = literal_of(problem, user);
    if (!pv_holds(space, literal) && !pv_is_refuted(space, literal)) {
      *branch = (pv_branch){literal, false, PV_NOBODY};
      return true;
    }
  }
  const pv_task_variables *task = &problem->schedule.tasks[t];
  return pv_holds(space, task->present) && branch_on_least(space, task->start, branch);
}

bool pv_nameable_branch(const pv_problem *problem, const pv_space *space, pv_branch *branch) {
  for (int32_t i = 0; i < problem->model->value_count; i++)
    if (branch_on_least(space, problem->variables[i], branch))
      return true;
  for (int32_t t = 0; t < problem->model->tasks.count; t++)
    if (branch_on_task(problem, space, t, branch))
      return true;
  return false;
}
