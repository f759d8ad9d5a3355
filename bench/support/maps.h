/* A recipe's maps in memory, and the time that baking them or decoding them takes. */
#pragma once

#include "formats/file.h"
#include "support/bench.h"

enum { MOST_MAPS = 8 };

typedef struct maps {
    bytes text;
    const char *directory;
    kiln_image images[MOST_MAPS];
    size_t count;
    int size;
} maps;

/* Those of the recipe's outputs that a PBR material has, as 8-bit squares. */
maps maps_open(const char *path, int size);
void maps_close(maps *m);

/* From the recipe's text to pixels, so parsing and compiling count. */
void maps_bake(const maps *m, int threads);

/* The best times of several interleaved runs, in milliseconds of one thread's CPU time. */
typedef struct race {
    double bake, png, jpeg;
    size_t png_size;
} race;

race maps_race(const maps *m, int runs);
