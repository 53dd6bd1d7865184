/* A plugin's code is trusted, but its tables are checked before anything relies on them. */
#ifndef PV_LANGUAGE_PLUGIN_CHECKS_H
#define PV_LANGUAGE_PLUGIN_CHECKS_H

#include "engine/model/language/plugins.h"

/* Each looks at one table, and not at those that it lists. If it returns false, it has appended the cause. */

bool pv_admits_plugin(const pv_plugin *plugin, pv_text *complaint);
bool pv_admits_relation(const pv_catalogue *catalogue, const pv_relation *relation, pv_text *complaint);
bool pv_admits_system(const pv_catalogue *catalogue, const pv_system *system, pv_text *complaint);
/* `first` counts the operators that earlier plugins added. */
bool pv_admits_operation(const pv_catalogue *catalogue, int32_t first, const pv_system *system,
                         const pv_operation *operation, pv_text *complaint);

#endif
