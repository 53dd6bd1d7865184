/* Terms: the rational trees of "Encapsulated Search and Constraint Programming in Oz" (Schulte, Smolka and Würtz,
 * 1994), whose leaves may be integers. Search never splits one, so a solution may have free parts. */
#include "engine/systems/terms/nodes.h"

static bool read_declaration(const pv_datum *declaration, pv_sink *declared) {
  (void)declaration;
  (void)declared;
  return true;
}

static pv_var make(pv_space *space, pv_attribute declared) {
  (void)declared;
  return pv_new_free_term(space);
}

static pv_certainty allows(pv_attribute declared, pv_attribute value) {
  (void)declared;
  (void)value;
  return PV_YES;
}

const pv_system pv_term_system = {.name = "term",
                                  .keys = (const char *const[]){NULL},
                                  .is_approximate = true,
                                  .unify_value = pv_unify_term_value,
                                  .unify_variable = pv_unify_terms,
                                  .print = pv_print_term,
                                  .is_determined = pv_is_term_determined,
                                  .size = pv_count_free_parts,
                                  .word = pv_word_term,
                                  .read_declaration = read_declaration,
                                  .make = make,
                                  .describe = pv_describe_term,
                                  .write = pv_write_term,
                                  .read_value = pv_read_term,
                                  .allows = allows,
                                  .operations = pv_term_operations,
                                  .impose = pv_impose_term_test,
                                  .compute = pv_compute_term,
                                  .reach = pv_reach_term};
