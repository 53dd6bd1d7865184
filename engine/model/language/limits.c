#include "engine/model/language/limits.h"

#include "engine/model/language/typing.h"

#include <inttypes.h>

static int64_t in_force(int64_t given, int64_t built_in) {
  return given > 0 && given < built_in ? given : built_in;
}

bool pv_check_nesting(const pv_model *model, int64_t levels, pv_fault *fault) {
  int64_t most = in_force(model->max_nesting, PV_DEEPEST_EXPRESSION);
  return levels <= most || pv_blame(fault, -1, "the expression is nested more than %" PRId64 " levels deep%s", most,
                                    most == model->max_nesting ? " (--max-nesting)" : "");
}

bool pv_check_terms(const pv_model *model, int64_t terms, pv_fault *fault) {
  int64_t most = in_force(model->max_model_size, PV_MOST_TERMS);
  return terms <= most ||
         pv_blame(fault, -1,
                  "the problem has more than %" PRId64 " variables, tasks and terms%s, counting each array every time "
                  "that it is mentioned",
                  most, most == model->max_model_size ? " (--max-model-size)" : "");
}

bool pv_check_room(const pv_model *model, int64_t more, pv_fault *fault) {
  return pv_check_terms(model, model->term_count + model->other_count + model->value_count + model->tasks.count + more,
                        fault);
}

bool pv_take_room(const pv_model *model, int64_t *count, int64_t more, pv_fault *fault) {
  if (!pv_check_room(model, more, fault))
    return false;
  *count += more;
  return true;
}
