/* The packed forms that `kiln export` writes. Each function gives the exit status. */
#pragma once

#include "cli/command.h"
#include "formats/file.h"

int export_pack(command *c, const char *file);
int export_pack_as_header(command *c, const char *file);

/* Writes a recipe that came from a pack as .oll, with the files that it needs. */
int export_unpacked(command *c, const kiln_recipe *recipe, const char *file);

/* The text of a C header of that name. A failure is left in the command's zone. */
bytes pack_as_header(command *c, const char *file, bytes pack);
