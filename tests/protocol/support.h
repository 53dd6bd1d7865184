/* What the protocol's tests share. JSON in them is written with single quotes, which these functions make double. */
#ifndef PV_TESTS_PROTOCOL_SUPPORT_H
#define PV_TESTS_PROTOCOL_SUPPORT_H

#include "protocol/problem.h"

#include <criterion/criterion.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define PROTOCOL_SUITE(name) TestSuite(name, .init = pv_protocol_start, .fini = free_test_memory, .timeout = 120)

/* Lasts until the test ends, as do the models and the text that these functions return. */
extern pv_memory test_memory;
void free_test_memory(void);

const char *requote(const char *text);
pv_problem_source source_of(const char *format, const char *text);

/* Fails the test if the source is refused. `document` may be NULL. */
const pv_model *accept_source(pv_problem_source source, const char **document);
const pv_model *accept_json(const char *text);
/* Fails the test if the source is accepted. */
pv_error refuse_source(pv_problem_source source);

typedef struct refusal {
  const char *text;
  int status;
  const char *place; /* a JSON Pointer, or "line:column" */
  const char *cause; /* part of the detail */
} refusal;

void expect_error(const pv_error *error, const refusal *expected);
void expect_refusals(const char *format, const refusal *refusals, size_t count);

pv_text repeated(const char *opening, const char *piece, int times, const char *closing);

/* An expression as nested calls, with `a0` for a[0]. */
const char *spell(const pv_model *model, const pv_expression *expression);
/* A model's resources, tasks and precedences, on one line. */
const char *describe(const pv_model *model);

#endif
