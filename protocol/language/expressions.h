/* Reads expressions into the reader's model, from trees (tree.c) and from text (parser.h).
 *
 * Both forms work on the reader's stack of operands: reading an expression pushes one, and an operator replaces its
 * arguments by its result. */
#ifndef PV_PROTOCOL_LANGUAGE_EXPRESSIONS_H
#define PV_PROTOCOL_LANGUAGE_EXPRESSIONS_H

#include "engine/model/language/build.h"
#include "protocol/json/reader.h"

/* These return NULL after a refusal. */
const pv_expression *pv_read_expression(pv_reader *reader, json_t *value);
const pv_expression *pv_read_expression_text(pv_reader *reader, const char *text);
/* Nested arrays, or a single value, as one flat array. */
const pv_expression *pv_read_flat_array(pv_reader *reader, json_t *value);

/* `source` is where the operand begins in its text, or NULL. */
void pv_push_operand(pv_reader *reader, const pv_expression *operand, const char *source);
const pv_expression *pv_pop_operand(pv_reader *reader);
/* Replaces the operands from `first` on by a call, or by an array if there is no callee. After a refusal they are still
 * there, and `blamed` is the position on the stack of the one at fault, or -1. */
bool pv_reduce(pv_reader *reader, const pv_operator *callee, int32_t first, const char *source, int32_t *blamed);

/* From a number as JSON spells it. */
bool pv_push_decimal(pv_reader *reader, const char *digits, const char *source);
/* Whether the call would divide one integer by another. That is refused, unless a number in them was written with a
 * point or an exponent: then pv_divide_exactly, on the two operands at the top, makes it a division of reals. */
bool pv_divides_integers(const pv_reader *reader, const pv_operator *callee, int32_t first);
bool pv_divide_exactly(pv_reader *reader, const pv_operator *callee);

/* Goes one level deeper, or refuses to. */
bool pv_descend(pv_reader *reader);
void pv_ascend(pv_reader *reader);

/* What a name stands for, or NULL. */
const pv_expression *pv_look_up_name(pv_reader *reader, const char *name);
/* An operator or a definition, or NULL. */
const pv_operator *pv_look_up_operator(pv_reader *reader, const char *name);
/* Whether, as an argument of a definition, it stands for a task. A variable of that name comes first. */
bool pv_names_task(const pv_reader *reader, const char *name);
/* Finds an operator, or refuses the name with the nearest spelling and returns NULL. */
const pv_operator *pv_resolve_operator(pv_reader *reader, const char *name);
/* The id may be a parameter that stands for a task, unless `source` has it in the quotes of text. */
bool pv_push_task(pv_reader *reader, const char *id, const char *source);

#endif
