/* `proviso explore`: a prompt at which to tell, ask, take suggestions, go back and solve. */
#include "clients/cli/input.h"
#include "clients/cli/interrupt.h"
#include "clients/cli/output.h"
#include "clients/cli/prompt.h"
#include "clients/cli/result.h"
#include "clients/cli/space.h"
#include "protocol/names.h"
#include "protocol/session.h"

#include <string.h>

typedef struct exploration {
  invocation *call;
  PV_VECTOR(pv_session *) steps; /* the last is the current space */
  bool ended, broken;            /* by its user; by output that could not be written */
  /* For one command. */
  pv_memory memory;
  pv_text out;
  json_t *answer; /* what --json prints, or NULL */
  pv_error error;
} exploration;

/* Each takes the rest of its line, and returns false after setting the error. */
typedef struct verb {
  const char *name, *argument; /* the argument is optional if it is in brackets */
  bool (*run)(exploration *explorer, const char *argument);
  const char *help;
} verb;

static pv_session *current(const exploration *explorer) {
  return explorer->steps.at[explorer->steps.count - 1];
}

static pv_session_request request_of(exploration *explorer, const char *opening, const char *value, bool is_json,
                                     const char *closing) {
  pv_text body = {.memory = &explorer->memory};
  pv_text_add(&body, opening);
  (is_json ? pv_text_add : pv_text_quoted)(&body, value);
  pv_text_add(&body, closing);
  return (pv_session_request){.bytes = body.at, .length = body.length, .cancel = interrupt_flag()};
}

static bool describe(exploration *explorer) {
  pv_text text = {.memory = &explorer->memory};
  if (!pv_session_describe(current(explorer), NULL, &text, &explorer->error))
    return false;
  explorer->answer = json_loadb(text.at, text.length, 0, NULL);
  return explorer->answer || pv_refuse(&explorer->error, 413, "out of memory");
}

static bool has_status(const exploration *explorer, const char *status) {
  return strcmp(string_at(explorer->answer, "status"), status) == 0;
}

static bool show_status(exploration *explorer) {
  if (!describe(explorer))
    return false;
  add_space_status(&explorer->out, explorer->answer);
  if (has_status(explorer, "solved"))
    add_domains(&explorer->out, explorer->answer, "");
  return true;
}

static bool advance(exploration *explorer, bool (*change)(pv_session *, const pv_session_request *, pv_error *),
                    pv_session_request request) {
  pv_session *next = pv_session_clone(current(explorer), &explorer->error);
  if (!next || !change(next, &request, &explorer->error)) {
    pv_session_free(next);
    return false;
  }
  PV_PUSH(&explorer->call->memory, explorer->steps, next);
  return show_status(explorer);
}

static bool tell(exploration *explorer, const char *text) {
  json_t *tree = json_loads(text, 0, NULL);
  bool whole = json_object_get(tree, "variables") || json_object_get(tree, "constraints");
  json_decref(tree);
  return advance(explorer, pv_session_tell,
                 request_of(explorer, whole ? "" : "{\"constraints\":[", text, *text == '{', whole ? "" : "]}"));
}

static bool take(exploration *explorer, const char *number) {
  if (number[strspn(number, "0123456789")] || strlen(number) > 9 || (number[0] == '0' && number[1]))
    return pv_refuse(&explorer->error, 422, "\"%.100s\" is not the number of an alternative", number);
  return advance(explorer, pv_session_commit,
                 request_of(explorer, "{\"alternative\":", *number ? number : "0", true, "}"));
}

static bool back(exploration *explorer, const char *nothing) {
  (void)nothing;
  if (explorer->steps.count == 1)
    return pv_refuse(&explorer->error, 409, "there is nothing to take back");
  pv_session_free(explorer->steps.at[--explorer->steps.count]);
  return show_status(explorer);
}

static bool ask(exploration *explorer, const char *text) {
  pv_session_request request = request_of(explorer, "{\"constraint\":", text, *text == '{', "}");
  pv_text answer = {.memory = &explorer->memory};
  if (!pv_session_ask(current(explorer), &request, &answer, &explorer->error))
    return false;
  explorer->answer = json_loadb(answer.at, answer.length, 0, NULL);
  pv_text_format(&explorer->out, "%s\n", string_at(explorer->answer, "answer"));
  return true;
}

static bool domains(exploration *explorer, const char *name) {
  if (!describe(explorer))
    return false;
  if (has_status(explorer, "failed"))
    return pv_refuse(&explorer->error, 409, "the space has failed, so it has no domains");
  return add_domains(&explorer->out, explorer->answer, name) ||
         pv_refuse(&explorer->error, 422, "unknown variable or task \"%.100s\"", name);
}

static bool suggestion(exploration *explorer, const char *nothing) {
  (void)nothing;
  if (!describe(explorer))
    return false;
  if (!has_status(explorer, "distributable"))
    return pv_refuse(&explorer->error, 409, "a %s space has no suggestion", string_at(explorer->answer, "status"));
  if (json_is_null(json_object_get(explorer->answer, "suggestion")))
    return pv_refuse(&explorer->error, 409, "the space has no suggestion until it is told more");
  add_suggestion(&explorer->out, explorer->answer);
  return true;
}

static bool solve(exploration *explorer, const char *nothing) {
  (void)nothing;
  pv_text document = {.memory = &explorer->memory};
  if (!pv_session_document(current(explorer), &(pv_session_request){0}, &document, &explorer->error))
    return false;
  pv_problem_source source = {.bytes = document.at, .length = document.length, .catalogue = &explorer->call->catalogue};
  pv_model *model = pv_read_problem(&source, NULL, &explorer->error);
  if (!model)
    return false;
  explorer->call->listed_solutions = false;
  explorer->broken = solve_model(explorer->call, model) == STATUS_ERROR;
  pv_model_free(model);
  return true;
}

static bool quit(exploration *explorer, const char *nothing) {
  (void)nothing;
  explorer->ended = true;
  return true;
}

static bool help(exploration *explorer, const char *nothing);

static const verb verbs[] = {
    {"tell", "CONSTRAINT", tell, "add it and propagate; {\"variables\": {...}} adds variables"},
    {"ask", "CONSTRAINT", ask, "say whether it is entailed, disentailed or unknown"},
    {"domains", "[NAME]", domains, "show the values that are left to each variable and task, or to one"},
    {"suggestion", "", suggestion, "show the alternatives that search would try next"},
    {"take", "[NUMBER]", take, "commit to one of them; by default to 0, the better"},
    {"back", "", back, "take back the last tell or take"},
    {"solve", "", solve, "search a copy of the space; Ctrl-C stops the search"},
    {"help", "", help, "show this list"},
    {"quit", "", quit, "leave, as Ctrl-D does"},
    {0},
};

static bool help(exploration *explorer, const char *nothing) {
  (void)nothing;
  for (const verb *each = verbs; each->name; each++)
    pv_text_format(&explorer->out, "%s %-*s %s\n", each->name, 16 - (int)strlen(each->name), each->argument,
                   each->help);
  return true;
}

static bool obey(exploration *explorer, char *line) {
  char *argument = line + strcspn(line, " \t");
  if (*argument)
    *argument++ = 0;
  argument += strspn(argument, " \t");
  pv_spelling spelling = {.word = line};
  for (const verb *each = verbs; each->name; each++) {
    pv_spelling_offer(&spelling, each->name);
    if (strcmp(each->name, line) != 0)
      continue;
    if (*argument ? !*each->argument : *each->argument && *each->argument != '[')
      return pv_refuse(&explorer->error, 422, "usage: %s%s%s", line, *each->argument ? " " : "", each->argument);
    return each->run(explorer, argument);
  }
  return pv_refuse(&explorer->error, 422, "unknown command \"%.100s\"%s", line,
                   spelling.nearest ? pv_spelling_advice(&spelling) : "; \"help\" lists them");
}

/* The request's line and the first steps of its pointer are this program's, not the user's. */
static void complain_of_line(exploration *explorer, const line_source *source) {
  pv_error *error = &explorer->error;
  pv_text place = {.memory = &explorer->memory};
  if (!source->interactive)
    pv_text_format(&place, "<stdin>:%ld", source->number);
  if (error->line)
    error->line = error->column = 0;
  error->has_pointer = strncmp(error->pointer, "/variables/", strlen("/variables/")) == 0;
  if (error->column)
    pv_text_format(&place, "%scolumn %lld", place.length ? ": " : "", (long long)error->column);
  error->column = 0;
  complain_about(place.at, error);
}

/* Prints the command's answer or its error, and makes ready for the next. */
static void conclude(exploration *explorer, const line_source *source, bool done) {
  if (!done)
    complain_of_line(explorer, source);
  else if (explorer->answer && !prints_text(explorer->call))
    explorer->broken |= !print_json(explorer->answer);
  else
    explorer->broken |= !print_bytes(explorer->out.at, explorer->out.length);
  json_decref(explorer->answer);
  pv_memory_clear(&explorer->memory);
  explorer->answer = NULL;
  explorer->out = (pv_text){.memory = &explorer->memory};
}

static exit_status converse(exploration *explorer) {
  line_source source = prompt_open();
  bool refused = false;
  explorer->out.memory = &explorer->memory;
  if (source.interactive && prints_text(explorer->call))
    pv_text_add(&explorer->out, "\"help\" lists the commands.\n");
  conclude(explorer, &source, show_status(explorer));
  while (!explorer->ended && !explorer->broken && prompt_read(&source)) {
    char *line = source.line + strspn(source.line, " \t");
    catch_interrupts(NULL);
    bool done = strlen(source.line) < source.length ? pv_refuse(&explorer->error, 400, "text cannot contain \\u0000")
                                                    : !*line || *line == '#' || obey(explorer, line);
    explorer->ended |= was_interrupted() && !source.interactive;
    release_interrupts();
    conclude(explorer, &source, done);
    refused |= !done && !source.interactive;
  }
  prompt_close(&source);
  return explorer->broken ? STATUS_ERROR : refused ? STATUS_BAD_INPUT : STATUS_OK;
}

exit_status run_explore(invocation *call) {
  input_file file;
  if (strcmp(call->operands[0], "-") == 0) {
    complain("explore reads its commands from standard input, so the problem must be in a file");
    return STATUS_BAD_INPUT;
  }
  if (!read_problem_file(call, call->operands[0], &file))
    return STATUS_BAD_INPUT;
  exploration explorer = {.call = call};
  pv_problem_source source = problem_source(call, &file);
  pv_session *first = pv_session_new(&source, &(pv_session_request){0}, &explorer.error);
  if (!first) {
    complain_about(file.name, &explorer.error);
    return STATUS_BAD_INPUT;
  }
  PV_PUSH(&call->memory, explorer.steps, first);
  exit_status status = converse(&explorer);
  for (int32_t i = 0; i < explorer.steps.count; i++)
    pv_session_free(explorer.steps.at[i]);
  return status;
}
