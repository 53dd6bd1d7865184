/* A plugin's code is trusted, but its tables are checked before anything relies on them. */
#include "engine/model/language/plugins.h"

#include <dlfcn.h>
#include <errno.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>

static bool is_identifier(const char *name) {
  static const char allowed[] = "0123456789_abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  return *name && (*name < '0' || *name > '9') && name[strspn(name, allowed)] == 0;
}

/* Not empty, and UTF-8. */
static bool is_text(const char *text) {
  if (!text || !*text)
    return false;
  iconv_t converter = iconv_open("UTF-8", "UTF-8");
  if ((intptr_t)converter == -1)
    return false;
  size_t left = strlen(text);
  for (bool goes_on = true; goes_on;) {
    char buffer[256];
    size_t room = sizeof buffer;
    goes_on = iconv(converter, (char **)&text, &left, &(char *){buffer}, &room) == (size_t)-1 && errno == E2BIG;
  }
  iconv_close(converter);
  return left == 0;
}

static bool is_unused(void *const reserved[4]) {
  return !reserved[0] && !reserved[1] && !reserved[2] && !reserved[3];
}

/* Words that a document reads as something other than an operator. */
static bool is_keyword(const char *name) {
  return strcmp(name, "true") == 0 || strcmp(name, "false") == 0 || strcmp(name, "require") == 0;
}

static const char *fault_in_parameters(const pv_relation *relation) {
  int count = 0;
  for (; count < PV_MOST_PARAMETERS && relation->parameters[count].name; count++) {
    if (!is_identifier(relation->parameters[count].name))
      return "has a parameter whose name is not an identifier";
    if ((unsigned)relation->parameters[count].shape > PV_MATRIX)
      return "has a parameter of an unknown shape";
  }
  if (relation->flattens && (count != 1 || relation->parameters[0].shape != PV_ARRAY))
    return "flattens, so it must have one parameter, an array";
  return NULL;
}

static const char *fault_in_relation(const pv_relation *relation) {
  if (!is_identifier(relation->name))
    return "is not an identifier: use letters, digits and _, and no digit first";
  if (is_keyword(relation->name))
    return "clashes with a reserved name";
  if (!is_text(relation->summary))
    return "has no `summary` in UTF-8";
  if (!relation->holds)
    return "has no `holds`, the predicate that checks solutions";
  if (!relation->post)
    return "has no `post`";
  return is_unused(relation->reserved) ? fault_in_parameters(relation) : "uses fields that this version lacks";
}

static bool admits(const pv_catalogue *catalogue, const pv_relation *relation, pv_text *complaint) {
  if (!is_text(relation->name)) {
    pv_text_add(complaint, "an operator has no `name` in UTF-8");
    return false;
  }
  const pv_operator *rival = pv_find_operator(catalogue, relation->name, strlen(relation->name));
  const char *fault = rival ? "clashes with " : fault_in_relation(relation);
  if (!fault)
    return true;
  pv_text_add(complaint, "the operator ");
  pv_text_quoted(complaint, relation->name);
  pv_text_format(complaint, " %s", fault);
  if (rival)
    pv_text_add(complaint, rival->plugin ? "one of the plugin " : "a built-in one");
  if (rival && rival->plugin)
    pv_text_quoted(complaint, rival->plugin);
  return false;
}

static const char *fault_in_plugin(const pv_plugin *plugin) {
  if (!is_text(plugin->name))
    return "it has no `name` in UTF-8";
  if (plugin->reserved[0] || plugin->reserved[1] || plugin->reserved[2])
    return "it uses fields that this version lacks";
  return plugin->relations && plugin->relations[0] ? NULL : "it has no `relations`";
}

bool pv_add_plugin(pv_catalogue *catalogue, pv_memory *memory, const pv_plugin *plugin, pv_text *complaint) {
  if (plugin->interface_version != PV_INTERFACE_VERSION) {
    pv_text_format(complaint, "it was built for interface version %d, but this program has version %d",
                   plugin->interface_version, PV_INTERFACE_VERSION);
    return false;
  }
  const char *fault = fault_in_plugin(plugin);
  if (fault) {
    pv_text_add(complaint, fault);
    return false;
  }
  int32_t before = catalogue->count;
  for (const pv_relation *const *relation = plugin->relations; *relation; relation++) {
    if (!admits(catalogue, *relation, complaint)) {
      catalogue->count = before;
      return false;
    }
    catalogue->added = pv_reallocate(memory, catalogue->added, (size_t)catalogue->count + 1, sizeof(pv_operator));
    catalogue->added[catalogue->count++] = (pv_operator){.name = (*relation)->name,
                                                         .group = "plugin",
                                                         .op = PV_OP_RELATION,
                                                         .relation = *relation,
                                                         .plugin = plugin->name};
  }
  return true;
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
