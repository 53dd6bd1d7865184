/* --help, from the tables of commands, flags and options. */
#include "clients/cli/command.h"

#include "clients/cli/output.h"
#include "protocol/options.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

enum { PAGE_WIDTH = 79, TERM_WIDTH = 29 };

/* Wraps words from `column` on, starting further lines at `indent`. */
static void add_wrapped(pv_text *out, const char *text, int column, int indent) {
  for (bool first = true; *text; first = false) {
    int length = (int)strcspn(text, " ");
    if (!first && column + 1 + length > PAGE_WIDTH) {
      pv_text_format(out, "\n%*s", indent, "");
      column = indent;
    } else if (!first) {
      pv_text_add(out, " ");
      column++;
    }
    pv_text_append(out, text, (size_t)length);
    column += length;
    text += length + (text[length] == ' ');
  }
  pv_text_add(out, "\n");
}

static void add_paragraph(pv_text *out, const char *text) {
  pv_text_add(out, "\n");
  add_wrapped(out, text, 0, 0);
}

/* Pads the line that began at offset `start`, and explains it. */
static void explain(pv_text *out, size_t start, const char *meaning) {
  int column = (int)(out->length - start), indent = TERM_WIDTH + 4;
  int padding = column + 2 > indent ? 2 : indent - column;
  pv_text_format(out, "%*s", padding, "");
  add_wrapped(out, meaning, column + padding, indent);
}

static void add_synopsis(pv_text *out, const cli_command *command) {
  pv_text_add(out, command->name);
  for (int i = 0; i < MAX_OPERANDS && command->operands[i]; i++)
    pv_text_format(out, " %s", command->operands[i]);
}

static void add_flags(pv_text *out, const cli_command *command) {
  pv_text_add(out, "\nFlags:\n");
  for (flag_id id = 0; id < FLAG_COUNT; id++) {
    const cli_flag *flag = &cli_flags[id];
    if (!takes_flag(command, id))
      continue;
    size_t start = out->length;
    pv_text_format(out, "  %s", flag->name);
    if (flag->letter)
      pv_text_format(out, ", -%c", flag->letter);
    if (flag->value)
      pv_text_format(out, " %s", flag->value);
    explain(out, start, flag->help);
  }
}

static void add_options(pv_text *out) {
  pv_text_add(out, "\nOptions, which override the problem's own:\n");
  for (const pv_option *option = pv_option_table; option->name; option++) {
    size_t start = out->length;
    pv_text_format(out, "  %s %s", option_flag(out->memory, option->name), option->argument);
    explain(out, start, option->help);
  }
}

static void add_commands(pv_text *out, const cli_command *commands) {
  pv_text_add(out, "\nCommands:\n");
  for (const cli_command *command = commands; command->name; command++) {
    size_t start = out->length;
    pv_text_add(out, "  ");
    add_synopsis(out, command);
    explain(out, start, command->summary);
  }
}

static void describe_command(pv_text *out, const cli_command *command) {
  pv_text_add(out, "Usage: proviso ");
  add_synopsis(out, command);
  pv_text_add(out, " [FLAGS]\n");
  pv_text about = {.memory = out->memory};
  pv_text_format(&about, "%c%s. %s%s", toupper((unsigned char)*command->summary), command->summary + 1,
                 takes_flag(command, FLAG_FORMAT) ? "The file - is standard input. " : "", command->details);
  add_paragraph(out, about.at);
  if (command->members)
    add_commands(out, command->members);
  if (command->appendix)
    pv_text_format(out, "\n%s", command->appendix);
  add_flags(out, command);
  if (command->takes_options)
    add_options(out);
}

static void describe_program(pv_text *out) {
  pv_text_add(out, "Usage: proviso COMMAND [FLAGS]\n");
  add_paragraph(out, "Solves constraint problems, in this process or on a Proviso daemon.");
  add_commands(out, cli_commands);
  add_flags(out, NULL);
  pv_text_add(out, "\nExamples:\n"
                   "  proviso solve shop.json --time-limit 10\n"
                   "  proviso solve shop.json --json --server " DEFAULT_SERVER "\n");
  add_paragraph(out, "`proviso COMMAND --help` lists a command's flags. The exit status is 0 with a solution, 1 on an "
                     "error, 2 on bad usage or input, 3 if infeasible, and 4 if unknown.");
}

exit_status print_help(invocation *call) {
  pv_text out = {.memory = &call->memory};
  if (call->command)
    describe_command(&out, call->command);
  else
    describe_program(&out);
  if (call->flags[FLAG_HELP])
    return print_bytes(out.at, out.length) ? STATUS_OK : STATUS_ERROR;
  write_fully(STDERR_FILENO, out.at, out.length);
  return STATUS_BAD_INPUT;
}
