/* The lines that pass between the parts of a search and its hub. Stores keep them, so every later version reads them.
 *
 * A line is the digit of its version, the letter of its kind, its contents, a space, eight hexadecimal digits that seal
 * all before them, and a line feed. Contents are integers, each after a space, unless the kind says otherwise. */
#ifndef PV_PROTOCOL_PARTS_FINDINGS_H
#define PV_PROTOCOL_PARTS_FINDINGS_H

#include "engine/model/solver.h"
#include "protocol/encoding.h"

typedef enum {
  PV_LINE_SOLUTION = 's', /* all its values; then each task's mode, or -1 if it is absent, its start and its end */
  PV_LINE_WORK = 'w',     /* nodes, failures and propagations since the last such line; and the most bytes held */
  PV_LINE_PROOF = 'p',  /* the part is searched to the end, for what is better than these objectives if there are any */
  PV_LINE_WHOLE = 'a',  /* likewise for all of the problem */
  PV_LINE_GAP = 'g',    /* the part is closed without a proof */
  PV_LINE_MEMORY = 'm', /* it has run out of memory */
  PV_LINE_FAILURE = 'f', /* it cannot be searched: a space, and the cause as text */
  PV_LINE_BOUND = 'b'    /* one for each objective. It is not among the findings */
} pv_line_kind;

void pv_write_line(pv_text *out, pv_line_kind kind, const int64_t *numbers, int32_t count);
void pv_write_solution_line(pv_text *out, const pv_model *model, const pv_solution *solution);
void pv_write_failure_line(pv_text *out, const char *cause);

typedef struct pv_line {
  pv_line_kind kind;
  pv_slice contents;
} pv_line;

/* Moves `*offset`, which is before the end, past a line. Returns NULL, or else why that cannot be read. */
const char *pv_read_line(pv_slice text, size_t *offset, pv_line *line);
/* These three return whether the line has just what they ask for. A score has a number for each objective, or none. */
bool pv_read_numbers(pv_line line, int64_t *numbers, int32_t count);
bool pv_read_score_line(pv_line line, const pv_model *model, pv_score *score);
bool pv_read_solution_line(pv_line line, const pv_model *model, pv_solution *solution);

#endif
