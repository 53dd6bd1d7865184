/* The rules of a problem that a conflict may name. Domains, durations, releases and a plan's facts are not among them.
 */
#ifndef PV_CONFLICTS_RULES_H
#define PV_CONFLICTS_RULES_H

#include "engine/model/model.h"

/* In the order in which the search tries to do without them. Resources are early because they make solves slow. */
typedef enum {
  PV_RULE_OBJECTIVE, /* that it be defined */
  PV_RULE_RESOURCE,
  PV_RULE_CONSTRAINT,
  PV_RULE_PRECEDENCE,
  PV_RULE_DEADLINE,
  PV_RULE_PIN,
  PV_RULE_KINDS
} pv_rule_kind;

typedef struct pv_rule {
  pv_rule_kind kind;
  int32_t index; /* among the model's resources, constraints, precedences or tasks */
  int32_t place; /* of a precedence: in the document's `precedences`, or in its task's `after` */
} pv_rule;

/* By kind, then by index. */
typedef PV_VECTOR(pv_rule) pv_rules;

pv_rules pv_list_rules(const pv_model *model, pv_memory *memory);

/* Leaving a resource out can take solutions away, if other rules count on its setups or on the pauses that its breaks
 * cause. Sets `is_relied_on` for each of the model's resources on which these rules may so depend. */
void pv_find_reliance(const pv_model *model, pv_rules rules, bool *is_relied_on, pv_memory *memory);

/* The problem with only these rules, as an ordinary model whose first solution shows that they can hold; or NULL if its
 * values could overflow. It lives in `memory` and in the memory of `copy`, which the caller clears even if this
 * unwinds.
 */
pv_model *pv_restrict_model(const pv_model *model, pv_rules rules, pv_model *copy, pv_memory *memory);

#endif
