/* kiln export to a .glsl file. */
#pragma once

#include "cli/command.h"

int export_shader(command *c, const char *file); /* gives the exit status */
