#include "protocol/parts/findings.h"

#include <string.h>

enum { VERSION = '1', HEAD_LENGTH = 2, SEAL_LENGTH = 9, LONGEST_CAUSE = 400, MOST_DIGITS = 19 };

/* FNV-1a, as text with its space. */
static void seal_of(const char *bytes, size_t length, char seal[SEAL_LENGTH]) {
  uint32_t hash = 2166136261U;
  for (size_t i = 0; i < length; i++)
    hash = (hash ^ (unsigned char)bytes[i]) * 16777619U;
  seal[0] = ' ';
  for (int i = SEAL_LENGTH - 1; i > 0; i--, hash >>= 4)
    seal[i] = "0123456789abcdef"[hash & 15];
}

static size_t begin_line(pv_text *out, pv_line_kind kind) {
  pv_text_append(out, (char[]){VERSION, (char)kind}, HEAD_LENGTH);
  return out->length - HEAD_LENGTH;
}

static void end_line(pv_text *out, size_t start) {
  char ending[SEAL_LENGTH + 1] = {[SEAL_LENGTH] = '\n'};
  seal_of(out->at + start, out->length - start, ending);
  pv_text_append(out, ending, sizeof ending);
}

static void write_numbers(pv_text *out, const int64_t *numbers, int32_t count) {
  for (int32_t i = 0; i < count; i++) {
    pv_text_append(out, " ", 1);
    pv_text_integer(out, numbers[i]);
  }
}

void pv_write_line(pv_text *out, pv_line_kind kind, const int64_t *numbers, int32_t count) {
  size_t start = begin_line(out, kind);
  write_numbers(out, numbers, count);
  end_line(out, start);
}

void pv_write_solution_line(pv_text *out, const pv_model *model, const pv_solution *solution) {
  size_t start = begin_line(out, PV_LINE_SOLUTION);
  write_numbers(out, solution->values, model->value_count);
  for (int32_t t = 0; t < model->tasks.count; t++) {
    const pv_placement *placed = &solution->tasks[t];
    write_numbers(out, (int64_t[]){placed->present ? placed->mode : -1, placed->start, placed->end}, 3);
  }
  end_line(out, start);
}

void pv_write_failure_line(pv_text *out, const char *cause) {
  char words[LONGEST_CAUSE + 2] = " ";
  for (size_t i = 0; i < LONGEST_CAUSE && cause[i]; i++)
    words[i + 1] = (char)((unsigned char)cause[i] < ' ' ? ' ' : cause[i]);
  pv_repair_utf8(words);
  size_t start = begin_line(out, PV_LINE_FAILURE);
  pv_text_add(out, words);
  end_line(out, start);
}

const char *pv_read_line(pv_slice text, size_t *offset, pv_line *line) {
  const char *start = text.at + *offset;
  const char *end = memchr(start, '\n', text.length - *offset);
  *offset = end ? (size_t)(end + 1 - text.at) : text.length;
  if (!end || end - start < HEAD_LENGTH + SEAL_LENGTH)
    return "is cut short";
  size_t length = (size_t)(end - start) - SEAL_LENGTH;
  char seal[SEAL_LENGTH];
  seal_of(start, length, seal);
  if (memcmp(seal, start + length, SEAL_LENGTH) != 0)
    return "does not match its seal";
  *line = (pv_line){(pv_line_kind)start[1], {start + HEAD_LENGTH, length - HEAD_LENGTH}};
  return start[0] == VERSION ? NULL : "has a later version than this program reads";
}

/* Of magnitude up to `most`. */
static bool take_number(pv_slice *rest, int64_t most, int64_t *number) {
  if (rest->length < 2 || rest->at[0] != ' ')
    return false;
  bool is_negative = rest->at[1] == '-';
  size_t first = 1 + (size_t)is_negative;
  size_t end = first;
  uint64_t size = 0;
  for (; end < rest->length && end - first < MOST_DIGITS && rest->at[end] >= '0' && rest->at[end] <= '9'; end++)
    size = 10 * size + (uint64_t)(rest->at[end] - '0');
  if (end == first || size > (uint64_t)most)
    return false;
  *number = is_negative ? -(int64_t)size : (int64_t)size;
  *rest = (pv_slice){rest->at + end, rest->length - end};
  return true;
}

static bool take_numbers(pv_slice *rest, int64_t most, int64_t *numbers, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    if (!take_number(rest, most, &numbers[i]))
      return false;
  return true;
}

bool pv_read_numbers(pv_line line, int64_t *numbers, int32_t count) {
  return take_numbers(&line.contents, 4 * PV_MAX_VALUE, numbers, count) && line.contents.length == 0;
}

bool pv_read_score_line(pv_line line, const pv_model *model, pv_score *score) {
  score->count = line.contents.length > 0 ? model->objectives.count : 0;
  return pv_read_numbers(line, score->at, score->count);
}

bool pv_read_solution_line(pv_line line, const pv_model *model, pv_solution *solution) {
  if (!take_numbers(&line.contents, PV_MAX_VALUE, solution->values, model->value_count))
    return false;
  for (int32_t t = 0; t < model->tasks.count; t++) {
    int64_t numbers[3];
    if (!take_numbers(&line.contents, PV_JSON_MAX, numbers, 3) || numbers[0] < -1 || numbers[0] > INT32_MAX)
      return false;
    solution->tasks[t] =
        (pv_placement){numbers[1], numbers[2], numbers[0] < 0 ? 0 : (int32_t)numbers[0], numbers[0] >= 0};
  }
  return line.contents.length == 0;
}
