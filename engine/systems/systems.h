/* The constraint systems that come with the engine. They use only the public headers. */
#ifndef PV_SYSTEMS_SYSTEMS_H
#define PV_SYSTEMS_SYSTEMS_H

#include <proviso/system.h>

extern const pv_system pv_real_system, pv_set_system, pv_term_system;

#endif
