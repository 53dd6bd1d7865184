/* Loading plugins' operators and systems into a catalogue. A plugin stays loaded until the process ends. */
#ifndef PV_LANGUAGE_PLUGINS_H
#define PV_LANGUAGE_PLUGINS_H

#include "engine/model/language/catalogue.h"
#include "engine/support/text.h"

#include <proviso/plugin.h>

/* Each adds all that a plugin has to the catalogue, which grows in `memory`; or adds nothing, appends the cause to
 * `complaint`, and returns false. */

bool pv_add_plugin(pv_catalogue *catalogue, pv_memory *memory, const pv_plugin *plugin, pv_text *complaint);
/* The path names a file, as on a command line: no library folder is searched. The complaint names it too. */
bool pv_load_plugin(pv_catalogue *catalogue, pv_memory *memory, const char *path, pv_text *complaint);
/* Paths between colons, as in PROVISO_PLUGIN. It stops at the first that is refused. */
bool pv_load_plugin_list(pv_catalogue *catalogue, pv_memory *memory, const char *paths, pv_text *complaint);

#endif
