#include "engine/model/language/plugins.h"

#include "engine/model/language/plugin_checks.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

typedef struct loading {
  pv_catalogue *catalogue;
  pv_memory *memory;
  const pv_plugin *plugin;
  int32_t first; /* of its operators, among the added ones */
  pv_text *complaint;
} loading;

static void add_operator(const loading *job, pv_operator added) {
  pv_catalogue *catalogue = job->catalogue;
  added.group = "plugin";
  added.plugin = job->plugin->name;
  catalogue->added = pv_reallocate(job->memory, catalogue->added, (size_t)catalogue->count + 1, sizeof added);
  catalogue->added[catalogue->count++] = added;
}

static bool add_relation(const loading *job, const pv_relation *relation) {
  if (!pv_admits_relation(job->catalogue, relation, job->complaint))
    return false;
  add_operator(job, (pv_operator){.name = relation->name, .op = PV_OP_RELATION, .relation = relation});
  return true;
}

static bool add_system(const loading *job, const pv_system *system) {
  pv_catalogue *catalogue = job->catalogue;
  if (!pv_admits_system(catalogue, system, job->complaint))
    return false;
  for (const pv_operation *operation = system->operations; operation && operation->takes; operation++) {
    if (!pv_admits_operation(catalogue, job->first, system, operation, job->complaint))
      return false;
    if (operation->name && !pv_find_operator(catalogue, operation->name, strlen(operation->name)))
      add_operator(job, (pv_operator){.name = operation->name,
                                      .signature = operation->signature,
                                      .summary = operation->summary,
                                      .op = PV_OP_OPEN,
                                      .takes = operation->takes,
                                      .takes_text = operation->takes[0] == 't',
                                      .system = system});
  }
  catalogue->systems = (const pv_system **)pv_reallocate(job->memory, (void *)catalogue->systems,
                                                         (size_t)catalogue->system_count + 1, sizeof(pv_system *));
  catalogue->systems[catalogue->system_count++] = system;
  return true;
}

bool pv_add_plugin(pv_catalogue *catalogue, pv_memory *memory, const pv_plugin *plugin, pv_text *complaint) {
  loading job = {catalogue, memory, plugin, catalogue->count, complaint};
  int32_t system_count = catalogue->system_count;
  bool is_sound = pv_admits_plugin(plugin, complaint);
  for (int32_t i = 0; is_sound && plugin->relations && plugin->relations[i]; i++)
    is_sound = add_relation(&job, plugin->relations[i]);
  for (int32_t i = 0; is_sound && plugin->systems && plugin->systems[i]; i++)
    is_sound = add_system(&job, plugin->systems[i]);
  if (!is_sound) {
    catalogue->count = job.first;
    catalogue->system_count = system_count;
  }
  return is_sound;
}

/* Returns NULL, or why it cannot. */
static const char *open_plugin(pv_memory *memory, const char *path, const pv_plugin **plugin) {
  struct stat file;
  if (stat(path, &file) != 0)
    return strerror(errno);
  if (!S_ISREG(file.st_mode))
    return "it is not a regular file";
  pv_text located = {.memory = memory};
  pv_text_format(&located, "%s%s", strchr(path, '/') ? "" : "./", path);
  void *library = dlopen(located.at, RTLD_NOW | RTLD_LOCAL);
  if (!library) {
    const char *cause = dlerror();
    bool repeats_path = strncmp(cause, located.at, located.length) == 0 && cause[located.length] == ':';
    return repeats_path ? cause + located.length + 2 : cause;
  }
  *plugin = dlsym(library, "proviso_plugin");
  return *plugin ? NULL : "it does not define the symbol proviso_plugin";
}

bool pv_load_plugin(pv_catalogue *catalogue, pv_memory *memory, const char *path, pv_text *complaint) {
  const pv_plugin *plugin = NULL;
  pv_text cause = {.memory = memory};
  const char *fault = open_plugin(memory, path, &plugin);
  if (plugin && pv_add_plugin(catalogue, memory, plugin, &cause))
    return true;
  pv_text_format(complaint, "cannot load the plugin '%s': %s", path, fault ? fault : cause.at);
  return false;
}

bool pv_load_plugin_list(pv_catalogue *catalogue, pv_memory *memory, const char *paths, pv_text *complaint) {
  char *rest = pv_keep_text(memory, paths, strlen(paths));
  for (const char *path = strsep(&rest, ":"); path; path = strsep(&rest, ":"))
    if (*path && !pv_load_plugin(catalogue, memory, path, complaint))
      return false;
  return true;
}
