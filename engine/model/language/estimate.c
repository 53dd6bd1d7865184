#include "engine/model/language/estimate.h"

#include "engine/support/integers.h"

typedef struct estimating {
  pv_evaluator *evaluator;
  const int64_t *highs;
  bool overflowed;
} estimating;

static pv_range estimate(estimating *job, const pv_expression *node);

static pv_range fitted(estimating *job, __int128 low, __int128 high) {
  job->overflowed |= low < -PV_MAX_VALUE || high > PV_MAX_VALUE;
  return job->overflowed ? (pv_range){0, 0} : (pv_range){(int64_t)low, (int64_t)high};
}

static pv_range nonlinear(estimating *job, pv_op op, const pv_expression *left, const pv_expression *right) {
  pv_range result = {0, 0};
  job->overflowed |= !pv_range_of(op, estimate(job, left), estimate(job, right), &result);
  return result;
}

/* `factors` may be NULL. */
static pv_range sum(estimating *job, const pv_expression *terms, const pv_expression *factors) {
  __int128 ends[2] = {0, 0};
  for (int32_t i = 0; i < terms->count; i++) {
    pv_range term =
        factors ? nonlinear(job, PV_OP_MUL, factors->items[i], terms->items[i]) : estimate(job, terms->items[i]);
    ends[0] += term.low;
    ends[1] += term.high;
  }
  return fitted(job, ends[0], ends[1]);
}

static pv_range extreme(estimating *job, const pv_expression *node, bool greatest) {
  pv_range result = {0, 0};
  if (node->type == PV_TYPE_BOOL && !greatest)
    result = (pv_range){1, 1};
  for (int32_t i = 0; i < node->count; i++) {
    pv_range next = estimate(job, node->items[i]);
    if (i == 0)
      result = next;
    else if (greatest)
      result = (pv_range){pv_most(result.low, next.low), pv_most(result.high, next.high)};
    else
      result = (pv_range){pv_least(result.low, next.low), pv_least(result.high, next.high)};
  }
  return result;
}

/* Any of the items whose positions are in the range. */
static pv_range any_of(estimating *job, const pv_expression *node, pv_range positions) {
  pv_range result = {INT64_MAX, INT64_MIN};
  for (int64_t i = pv_most(0, positions.low); i <= positions.high && i < node->count; i++) {
    pv_range next = estimate(job, node->items[i]);
    result = (pv_range){pv_least(result.low, next.low), pv_most(result.high, next.high)};
  }
  return result.low <= result.high ? result : (pv_range){0, 0};
}

/* An undefined side makes a comparison false, so one that may be undefined is never surely true. */
static pv_range comparison(estimating *job, const pv_expression *node) {
  pv_range x = estimate(job, node->items[0]);
  pv_range y = estimate(job, node->items[1]);
  bool less = x.low < y.high;
  bool equal = x.low <= y.high && y.low <= x.high;
  bool greater = x.high > y.low;
  pv_op op = node->op;
  bool unequal = op == PV_OP_NE || op == PV_OP_XOR;
  bool if_less = unequal || op == PV_OP_LT || op == PV_OP_LE || op == PV_OP_IMPLIES;
  bool if_equal = !unequal && op != PV_OP_LT && op != PV_OP_GT;
  bool if_greater = unequal || op == PV_OP_GT || op == PV_OP_GE;
  bool may_hold = (less && if_less) || (equal && if_equal) || (greater && if_greater);
  bool may_fail = (less && !if_less) || (equal && !if_equal) || (greater && !if_greater);
  return (pv_range){!may_fail && !node->items[0]->partial && !node->items[1]->partial, may_hold};
}

static pv_range membership(estimating *job, const pv_expression *node) {
  pv_range x = estimate(job, node->items[0]);
  for (int32_t i = 0; i < node->items[1]->count; i++) {
    pv_range y = estimate(job, node->items[1]->items[i]);
    if (x.low <= y.high && y.low <= x.high)
      return (pv_range){0, 1};
  }
  return (pv_range){0, 0};
}

static pv_range estimate(estimating *job, const pv_expression *node) {
  const pv_expression *const *items = node->items;
  pv_range x = {0, 0};
  pv_range y = {0, 0};
  job->evaluator->effort++;
  switch (node->op) {
  case PV_OP_VARIABLE:
    return (pv_range){job->evaluator->values[node->value], job->highs[node->value]};
  case PV_OP_ADD:
    return sum(job, node, NULL);
  case PV_OP_DOT:
    return sum(job, items[1], items[0]);
  case PV_OP_SUB:
    x = estimate(job, items[0]);
    y = estimate(job, items[1]);
    return fitted(job, x.low - y.high, x.high - y.low);
  case PV_OP_NEG:
  case PV_OP_NOT:
    x = estimate(job, items[0]);
    return (pv_range){(node->op == PV_OP_NOT) - x.high, (node->op == PV_OP_NOT) - x.low};
  case PV_OP_ABS:
    x = estimate(job, items[0]);
    return x.low >= 0 ? x : (pv_range){pv_most(0, -x.high), pv_most(-x.low, x.high)};
  case PV_OP_MUL:
  case PV_OP_DIV:
  case PV_OP_MOD:
  case PV_OP_POW:
    return nonlinear(job, node->op, items[0], items[1]);
  case PV_OP_MIN:
  case PV_OP_AND:
  case PV_OP_MAX:
  case PV_OP_OR:
    return extreme(job, node, node->op == PV_OP_MAX || node->op == PV_OP_OR);
  case PV_OP_EQ:
  case PV_OP_NE:
  case PV_OP_LT:
  case PV_OP_LE:
  case PV_OP_GT:
  case PV_OP_GE:
  case PV_OP_XOR:
  case PV_OP_IMPLIES:
  case PV_OP_IFF:
    return comparison(job, node);
  case PV_OP_IN:
    return membership(job, node);
  case PV_OP_IF:
    x = estimate(job, items[0]);
    return any_of(job, node, (pv_range){2 - x.high, 2 - x.low});
  case PV_OP_ELEMENT:
    x = any_of(job, items[0], estimate(job, items[1]));
    return node->type == PV_TYPE_BOOL ? (pv_range){0, x.high} : x;
  case PV_OP_COUNT:
  case PV_OP_NVALUE:
    return (pv_range){0, items[0]->count};
  case PV_OP_OPEN:
    return (pv_range){node->low, node->high};
  case PV_OP_RELATION:
  case PV_OP_EXISTS:
  case PV_OP_COND:
  case PV_OP_CHOICE:
    return (pv_range){0, 1};
  default: /* a constant, or a term about tasks */
    (void)pv_evaluate(job->evaluator, node, &x.low);
    return (pv_range){x.low, x.low};
  }
}

bool pv_estimate(pv_evaluator *evaluator, const int64_t *highs, const pv_expression *node, pv_range *range) {
  estimating job = {evaluator, highs, false};
  *range = estimate(&job, node);
  return !job.overflowed;
}
