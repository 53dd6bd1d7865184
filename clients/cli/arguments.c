/* Reads the command line. Flags may come before, between or after the operands. */
#include "clients/cli/command.h"

#include "clients/cli/output.h"
#include "clients/cli/result.h"
#include "engine/model/language/plugins.h"
#include "protocol/formats/formats.h"
#include "protocol/names.h"
#include "protocol/options.h"

#include <stdlib.h>
#include <string.h>

typedef struct parser {
  invocation *call;
  char **next;
  const char *name;  /* of the flag being read */
  const char *value; /* what followed its `=`, or NULL */
} parser;

static char *replace(char *text, char from, char to) {
  for (char *found = strchr(text, from); found; found = strchr(found, from))
    *found = to;
  return text;
}

const char *option_flag(pv_memory *memory, const char *option) {
  pv_text flag = {.memory = memory};
  pv_text_format(&flag, "--%s", option);
  return replace(flag.at, '_', '-');
}

static bool is_flag(const char *word) {
  return word[0] == '-' && word[1];
}

static flag_id find_flag(const char *name) {
  flag_id id = 0;
  while (id < FLAG_COUNT && strcmp(name, cli_flags[id].name) != 0 &&
         !(cli_flags[id].letter && name[1] == cli_flags[id].letter && !name[2]))
    id++;
  return id;
}

/* One of the program's commands, or of the group that is chosen so far. */
static bool choose_command(invocation *call, const char *name) {
  const cli_command *group = call->command;
  pv_spelling spelling = {.word = name};
  for (const cli_command *command = group ? group->members : cli_commands; command->name; command++) {
    const char *word = command->name + (group ? strlen(group->name) + 1 : 0);
    if (strcmp(name, word) == 0) {
      call->command = command;
      return true;
    }
    pv_spelling_offer(&spelling, word);
  }
  if (spelling.nearest)
    complain("unknown command \"%s\"%s", name, pv_spelling_advice(&spelling));
  else
    complain("unknown command \"%s\"; `proviso %s%s--help` lists the commands", name, group ? group->name : "",
             group ? " " : "");
  return false;
}

/* Finds the command first, since it decides what the flags mean, and takes it out of the words. */
static bool take_command(invocation *call, char **words) {
  for (char **word = words; *word;) {
    if (is_flag(*word)) {
      flag_id id = find_flag(*word++);
      word += id < FLAG_COUNT && cli_flags[id].value && *word;
      continue;
    }
    const char *name = *word;
    for (char **later = word; *later; later++)
      later[0] = later[1];
    if (strcmp(name, "help") == 0)
      call->flags[FLAG_HELP] = "";
    else if (!choose_command(call, name))
      return false;
    else if (call->command->run)
      break;
  }
  return true;
}

static bool take_value(parser *state, const char *placeholder) {
  if (!state->value && *state->next && strncmp(*state->next, "--", 2) != 0)
    state->value = *state->next++;
  if (!state->value)
    complain("%s needs a value: %s %s", state->name, state->name, placeholder);
  return state->value != NULL;
}

static bool refuse_for_command(const parser *state) {
  const cli_command *command = state->call->command;
  if (command && command->run)
    complain("%s does not apply to `proviso %s`", state->name, command->name);
  else if (command)
    complain("%s needs a command; `proviso %s --help` lists them", state->name, command->name);
  else
    complain("%s needs a command; `proviso --help` lists them", state->name);
  return false;
}

static bool add_plugin(invocation *call, const char *path) {
  pv_text complaint = {.memory = &call->memory};
  bool loaded = pv_load_plugin(&call->catalogue, &call->memory, path, &complaint);
  if (!loaded)
    complain("--plugin: %s", complaint.at);
  return loaded;
}

static bool add_plugins_of_environment(invocation *call) {
  const char *paths = getenv("PROVISO_PLUGIN");
  if (!paths || call->flags[FLAG_PLUGIN] || !takes_flag(call->command, FLAG_PLUGIN))
    return true;
  pv_text complaint = {.memory = &call->memory};
  bool loaded = pv_load_plugin_list(&call->catalogue, &call->memory, paths, &complaint);
  if (!loaded)
    complain("PROVISO_PLUGIN: %s", complaint.at);
  return loaded;
}

static bool read_own_flag(parser *state, flag_id id) {
  if (!takes_flag(state->call->command, id))
    return refuse_for_command(state);
  if (!cli_flags[id].value && state->value) {
    complain("%s takes no value", state->name);
    return false;
  }
  if (cli_flags[id].value && !take_value(state, cli_flags[id].value))
    return false;
  state->call->flags[id] = state->value ? state->value : "";
  return id != FLAG_PLUGIN || add_plugin(state->call, state->call->flags[id]);
}

/* The reader judges the setting now, on an empty problem, so that its error can name the flag and not the file. */
static bool add_setting(parser *state, const char *option) {
  invocation *call = state->call;
  pv_setting setting = {option, state->value ? state->value : "true"};
  pv_error error;
  pv_model *model = pv_read_problem(
      &(pv_problem_source){.bytes = "{}", .length = 2, .settings = &setting, .setting_count = 1}, NULL, &error);
  if (!model) {
    complain("%s: %s", state->name, error.detail);
    return false;
  }
  pv_model_free(model);
  for (int32_t i = 0; i < call->settings.count; i++) {
    if (strcmp(call->settings.at[i].name, option) == 0) {
      call->settings.at[i] = setting;
      return true;
    }
  }
  PV_PUSH(&call->memory, call->settings, setting);
  return true;
}

static bool is_switch(const pv_option *option) {
  return option && (option->type == PV_OPTION_BOOLEAN || option->type == PV_OPTION_BOOLEAN_OR_AUTO);
}

static bool is_switch_value(const char *word) {
  static const char *const values[] = {"true", "false", "auto", "on", "off", "yes", "no", "1", "0"};
  for (size_t i = 0; word && i < sizeof values / sizeof *values; i++)
    if (strcmp(word, values[i]) == 0)
      return true;
  return false;
}

static bool read_option(parser *state, const pv_option *option) {
  if (!state->call->command || !state->call->command->takes_options)
    return refuse_for_command(state);
  if (is_switch(option) && !state->value && is_switch_value(*state->next))
    state->value = *state->next++;
  return (is_switch(option) || take_value(state, option->argument)) && add_setting(state, option->name);
}

/* What is not a misspelling may be an option that the reader knows but does not support: it says so itself. */
static bool read_unknown(parser *state, const char *option) {
  const cli_command *command = state->call->command;
  bool takes_options = command && command->takes_options;
  pv_spelling spelling = {.word = state->name};
  for (flag_id id = 0; id < FLAG_COUNT; id++)
    if (takes_flag(command, id))
      pv_spelling_offer(&spelling, cli_flags[id].name);
  for (const pv_option *known = pv_option_table; takes_options && known->name; known++)
    pv_spelling_offer(&spelling, option_flag(&state->call->memory, known->name));
  if (spelling.nearest || !takes_options || !*option) {
    complain("unknown flag \"%s\"%s", state->name,
             spelling.nearest ? pv_spelling_advice(&spelling) : "; --help lists the flags");
    return false;
  }
  if (!state->value && *state->next && strncmp(*state->next, "--", 2) != 0)
    state->value = *state->next++;
  return add_setting(state, option);
}

static bool read_flag(parser *state, const char *word) {
  pv_memory *memory = &state->call->memory;
  size_t length = strcspn(word, "=");
  state->name = pv_keep_text(memory, word, length);
  state->value = word[length] ? word + length + 1 : NULL;
  flag_id id = find_flag(state->name);
  if (id < FLAG_COUNT)
    return read_own_flag(state, id);
  const char *name = word[1] == '-' ? replace(pv_keep_text(memory, word + 2, length - 2), '-', '_') : "";
  const pv_option *option = pv_find_option(name);
  if (!option && !state->value && strncmp(name, "no_", 3) == 0 && is_switch(pv_find_option(name + 3))) {
    option = pv_find_option(name + 3);
    state->value = "false";
  }
  return option ? read_option(state, option) : read_unknown(state, name);
}

static bool add_operand(invocation *call, const char *word) {
  for (int i = 0; call->command && i < MAX_OPERANDS && call->command->operands[i]; i++) {
    if (*call->command->operands[i] == '[') {
      PV_PUSH(&call->memory, call->rest, word);
      return true;
    }
    if (!call->operands[i]) {
      call->operands[i] = word;
      return true;
    }
  }
  complain("unexpected argument \"%s\"; --help shows the usage", word);
  return false;
}

static bool is_complete(const invocation *call) {
  for (int i = 0; i < MAX_OPERANDS && call->command->operands[i]; i++) {
    if (*call->command->operands[i] != '[' && (!call->operands[i] || !*call->operands[i])) {
      complain("%s is missing; `proviso %s --help` shows the usage", call->command->operands[i], call->command->name);
      return false;
    }
  }
  if (call->flags[FLAG_JSON] && call->flags[FLAG_NDJSON]) {
    complain("--json and --ndjson exclude each other");
    return false;
  }
  if (prints_sheet(call) && (call->flags[FLAG_JSON] || call->flags[FLAG_NDJSON])) {
    complain("--csv - and JSON cannot share standard output; give --csv a file");
    return false;
  }
  const char *format = call->flags[FLAG_FORMAT];
  pv_format_reader *reader;
  pv_error error;
  if (format && !pv_choose_format(format, (pv_slice){"{}", 2}, &reader, &error)) {
    complain("--format: %s", error.detail);
    return false;
  }
  return true;
}

bool parse_arguments(invocation *call, char **words) {
  if (!take_command(call, words))
    return false;
  parser state = {.call = call, .next = words};
  bool only_operands = false;
  while (*state.next) {
    const char *word = *state.next++;
    if (!only_operands && strcmp(word, "--") == 0)
      only_operands = true;
    else if (!(!only_operands && is_flag(word) ? read_flag(&state, word) : add_operand(call, word)))
      return false;
  }
  return !call->command || !call->command->run || call->flags[FLAG_HELP] || call->flags[FLAG_VERSION] ||
         (is_complete(call) && add_plugins_of_environment(call));
}
