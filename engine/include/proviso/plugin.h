/* A plugin is a shared library that defines `proviso_plugin`. */
#ifndef PROVISO_PLUGIN_H
#define PROVISO_PLUGIN_H

#include <proviso/library.h>
#include <proviso/steps.h>
#include <proviso/system.h>

/* It changes only if these headers stop serving a plugin that was built against earlier ones. */
#define PV_INTERFACE_VERSION 1

typedef struct pv_plugin {
  int interface_version; /* PV_INTERFACE_VERSION */
  const char *name;
  const pv_relation *const *relations; /* up to a NULL */
  const pv_system *const *systems;     /* likewise. Either list may be NULL */
  /* Room for later versions. Leave it zero. */
  void *reserved[3];
} pv_plugin;

#ifdef __cplusplus
PV_API const pv_plugin proviso_plugin;
#else
PV_API extern const pv_plugin proviso_plugin;
#endif

#endif
