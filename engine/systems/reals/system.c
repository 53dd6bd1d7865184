#include "engine/systems/systems.h"

const pv_system pv_real_system = {.name = "real"};
