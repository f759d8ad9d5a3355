/* From an INPUT on the command line to a recipe. */
#pragma once

#include "base/doc.h"
#include "cli/command.h"

/* The path itself if that is a file; else the library's recipe of that name. NULL once *error says why. */
const char *input_find(command *c, const char *input, kiln_error *error);
const char *library_find(command *c, const char *input, kiln_error *error); /* only the second */

/* The name without its folder and extensions: "a/marble.json.oll" gives "marble". */
const char *input_stem(command *c, const char *path);

/* Loads a recipe and applies --set. Warnings are printed, unless c->load has a `warn` of its own. */
kiln_recipe *input_load_recipe(command *c, const char *path, kiln_error *error);

/* JSON; or else numbers separated by commas; or else text, such as a choice or #rrggbb. */
void input_read_setting(zone *z, const char *text, doc *value);

/* Finds and loads. Prints the error and gives NULL on failure. */
kiln_recipe *input_open_recipe(command *c, const char *input, const char **path);

/* The paths of all the library's recipes, sorted; the list ends with NULL. */
const char **library_paths(command *c);
const char *library_directory(zone *z); /* NULL if there is none */

/* A folder that comes with the program, by where it lies from that once installed and until then; or NULL. */
const char *installed_directory(zone *z, const char *from_bin, const char *from_build);
