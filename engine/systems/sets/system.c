#include "engine/systems/systems.h"

const pv_system pv_set_system = {.name = "set"};
