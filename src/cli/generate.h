/* What `kiln generate` prints. Each is made from the tables, so it cannot fall behind the program. */
#pragma once

#include "cli/command.h"

void print_bash_completion(command *c);
void print_zsh_completion(command *c);
void print_fish_completion(command *c);
bool print_recipe_schema(void); /* false if memory ran out */

/* Writes the text with `escape` before each of the `special` characters. */
void print_escaped(const char *text, const char *special, const char *escape);
