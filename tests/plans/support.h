/* One plan, which a test changes. JSON is written here with single quotes. */
#ifndef PV_TESTS_PLANS_SUPPORT_H
#define PV_TESTS_PLANS_SUPPORT_H

#include "engine/model/planning/situation.h"
#include "protocol/plan.h"

#include <criterion/criterion.h>
#include <jansson.h>

#define PLAN_SUITE(name) TestSuite(name, .init = pv_protocol_start, .fini = end_test, .timeout = 120)

extern pv_plan *plan;
extern pv_budget budget; /* of plans and models; it must be empty in the end */
extern pv_memory memory; /* for the test's own use */
extern pv_error error;

void end_test(void);
__attribute__((format(printf, 1, 2))) const char *text_of(const char *format, ...);
json_t *parse(const char *text);

/* The solution that the next revision will follow; empty again after that. */
extern pv_slice solution;
/* Sets it from the members of its `tasks`. */
void schedule(const char *tasks);
/* Sets it to the best one. */
void solve(void);

typedef pv_plan *reviser(pv_plan_basis basis, const pv_problem_source *source, pv_error *error);
bool try_bytes(reviser *revise, pv_slice bytes);
bool try_text(reviser *revise, const char *text);
void put(const char *problem);
void change(const char *batch);
void refuse_with(reviser *revise, const char *text, const char *pointer, const char *words);
/* Of a batch with these changes. */
void apply(const char *changes);
void refuse(const char *changes, const char *pointer, const char *words);
/* Stores the plan and loads it again. */
void reload(void);

/* It is valid until the next call. */
const pv_model *model(void);
/* -1 if the model leaves it out. */
int32_t number_in(const pv_model *read, const char *id);
void expect_standing(const char *id, pv_task_state state, int64_t start, int64_t end, int32_t mode);

/* The plan's members, and the whole `solution`. Release it. */
json_t *shown(void);
/* The path is keys of that object, with a slash between. */
void expect_shown(const char *path, const char *expected);

#endif
