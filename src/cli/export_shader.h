/* kiln export to a .glsl file. */
#pragma once

#include "cli/command.h"

int export_shader(command *c, const char *file); /* gives the exit status */

/* `path` is the recipe's. If there are passes, *manifest names the file beside `file` that lists them. */
bool write_shader(zone *z, const command *c, const kiln_recipe *recipe, const char *path, const char *file,
                  const char **manifest);
