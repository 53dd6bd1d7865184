/* The constraint systems that come with the engine. They use only the public headers. */
#ifndef PV_SYSTEMS_SYSTEMS_H
#define PV_SYSTEMS_SYSTEMS_H

#include <proviso/system.h>

extern const pv_system pv_real_system, pv_set_system, pv_term_system;

/* Counts the possible members of a declared set, and lists them in ascending order unless `into` is NULL. */
int64_t pv_possible_members(pv_attribute declared, int64_t *into);

#endif
