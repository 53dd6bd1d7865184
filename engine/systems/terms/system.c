#include "engine/systems/systems.h"

const pv_system pv_term_system = {.name = "term"};
