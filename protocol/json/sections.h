/* The problem document. document.c lists its sections, each of which is read by a file of its own. */
#ifndef PV_PROTOCOL_JSON_SECTIONS_H
#define PV_PROTOCOL_JSON_SECTIONS_H

#include "protocol/json/reader.h"
#include "protocol/problem.h"

/* Reads a parsed document into the reader's model. */
bool pv_read_document(pv_reader *reader, json_t *root);

pv_value_reader pv_read_variables, pv_read_resources, pv_read_tasks, pv_read_constraints, pv_read_objective,
    pv_read_output, pv_read_hint, pv_read_search, pv_read_options, pv_read_definitions, pv_read_clock,
    pv_read_precedences;

/* Indexed by pv_precedence_type. */
extern const pv_choice pv_precedence_types[];
const char *pv_name_of_unit(const pv_wall_clock *clock);
bool pv_read_task_id(pv_reader *reader, const json_t *value, int32_t *task);
/* As pv_task has it. A new name is added to the model. */
int32_t pv_family_number(pv_reader *reader, const char *name);
/* Refuses a schedule that may not end within PV_JSON_MAX. */
bool pv_check_horizon(pv_reader *reader);

/* One member of `variables`, all but its `first` and `expression`; and one entry of `constraints`. */
bool pv_read_declaration(pv_reader *reader, json_t *value, pv_declaration *declared);
bool pv_read_constraint(pv_reader *reader, json_t *value, pv_constraint *constraint);

/* Overrides one of the model's options. A refusal points where the document would have it. */
bool pv_read_setting(pv_reader *reader, const pv_setting *setting);
/* Sets the defaults that depend on the finished model, and refuses options that do not suit it. */
bool pv_check_options(pv_reader *reader);

void pv_write_json(pv_text *out, const json_t *value);
/* Appends a parsed outline (see deferred.h) with its constraints put back and its options replaced. */
void pv_write_document(pv_text *out, json_t *root, pv_slice constraints, const pv_options *options);
/* Appends the document that states a model from a text format. */
void pv_write_model(pv_text *out, const pv_model *model);
/* The document for a FlatZinc file that has been accepted. */
void pv_write_flat_document(pv_text *out, pv_slice text, const pv_options *options);

#endif
