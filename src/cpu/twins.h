/* Two noises at one position often have octaves in common, which differ only in their weights. Where a span program
 * would compute both, the one with fewer octaves becomes a further result of the other, and costs next to nothing. */
#pragma once

#include "cpu/program.h"

/* Notes each twin in its host's cpu_value, and if there is any, gives the program a rewritten copy of its pass. */
bool cpu_join_twins(zone *z, cpu_program *program);
