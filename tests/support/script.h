/* Cases that are shell scripts, many to a file, for making large inputs from a few lines.
 *
 * A case starts with a line "## TITLE | N" and its last line is the command under study. Text between backquotes is
 * repeated N times, in which %i counts from 1 and %p is one less. %n is N, and @ is short for #/operators/. */
#pragma once

#include "base/zone.h"

typedef struct script_case {
    const char *title;
    long count;
    const char *note; /* what follows a second '|' of the title's line, or "" */
    const char *setup, *command;
} script_case;

/* Ends with a case that has no title. Gives NULL once the zone has recorded why. */
const script_case *script_cases(zone *z, const char *path);

/* Writes the setup or the command to a file, for a count. */
bool script_write(const char *path, const char *text, long count);
