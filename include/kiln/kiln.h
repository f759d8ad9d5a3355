/* kiln's runtime: bakes recipes into the caller's memory. It does no file I/O; <kiln/io.h> reads and writes files.
 *
 * Throughout: zero in any field of an options struct selects its default, and every `options` and `error` pointer
 * may be NULL. A call that fails fills *error, leaks nothing and leaves the recipe as it was. There is no global
 * state, and any number of threads may read (bake, describe) one recipe at once. */
#ifndef KILN_KILN_H
#define KILN_KILN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__) && !defined(_WIN32)
#define KILN_API __attribute__((visibility("default")))
#else
#define KILN_API
#endif

#define KILN_VERSION "0.1.0"

typedef enum kiln_status {
    KILN_OK,
    KILN_BAD_INPUT,  /* a recipe or another file is at fault */
    KILN_BAD_OPTION, /* an argument of the call is at fault */
    KILN_OVER_LIMIT, /* see kiln_limits */
    KILN_NO_MEMORY,
    KILN_CANCELLED,
    KILN_IO_ERROR,
    KILN_UNSUPPORTED /* this machine or this build cannot do it */
} kiln_status;

typedef struct kiln_error {
    kiln_status status;
    int line, column;  /* in the input, from 1; 0 when no place applies */
    char node[116];    /* the key of the node at fault, or empty */
    char message[384]; /* what is wrong and what would be accepted */
} kiln_error;

/* Called only on the thread that called into kiln. Blocks need no more alignment than malloc gives. */
typedef struct kiln_allocator {
    void *(*allocate)(void *user, size_t size);
    void (*release)(void *user, void *block, size_t size);
    void *user;
} kiln_allocator;

/* What one call may spend before it refuses with KILN_OVER_LIMIT. docs/limits.md has the defaults. */
typedef struct kiln_limits {
    uint64_t memory;       /* bytes held at once, not counting the caller's images */
    uint64_t file_size;    /* bytes of one input file */
    uint64_t nodes;        /* nodes, counted again for each transform chain or call that reaches them */
    uint64_t nesting;      /* transforms, calls and imports inside one another */
    uint64_t instructions; /* size of the compiled program */
    uint64_t pixels;       /* of one image */
    uint64_t work;         /* instructions times the pixels they run on */
    uint64_t faces;        /* of one mesh */
    uint64_t reserved[8];
} kiln_limits;

typedef struct kiln_recipe kiln_recipe;

typedef struct kiln_load_options {
    kiln_allocator allocator; /* default malloc; also serves every later call on the recipe */
    kiln_limits limits;       /* also hold for every later call on the recipe */
    void (*warn)(void *user, const kiln_error *warning);
    void *user;
    const char *directory;    /* where paths in a recipe loaded from memory start; default: it may name no file */
    bool allow_outside_paths; /* lets a path in the recipe leave the recipe's folder */
    uint64_t reserved[4];
} kiln_load_options;

KILN_API void kiln_recipe_free(kiln_recipe *recipe); /* accepts NULL */

/* Sets a declared parameter, or "NODE.PARAMETER", to numbers or to text (a choice, a string, "#rrggbb"). */
KILN_API kiln_status kiln_set(kiln_recipe *recipe, const char *name, const double *values, size_t count,
                              kiln_error *error);
KILN_API kiln_status kiln_set_text(kiln_recipe *recipe, const char *name, const char *text, kiln_error *error);

typedef struct kiln_output {
    const char *name;  /* lives as long as the recipe */
    int channels;      /* 1 (grey), 3 (RGB) or 4 (RGBA, straight alpha) */
    bool srgb;         /* holds sRGB colour, not plain data */
    int width, height; /* the size the recipe suggests */
} kiln_output;

KILN_API size_t kiln_output_count(const kiln_recipe *recipe);
KILN_API kiln_output kiln_output_at(const kiln_recipe *recipe, size_t index); /* all zero past the end */

typedef enum kiln_sample_type { KILN_U8, KILN_U16, KILN_F32 } kiln_sample_type;

/* Memory of the caller's that receives one output, top row first, channels interleaved, in native byte order.
 * KILN_U8 and KILN_U16 are clamped to 0..1 and rounded; KILN_F32 is stored as computed. */
typedef struct kiln_image {
    const char *output;
    void *pixels;
    int channels; /* 1 to 4; default: the output's own. Grey fills R, G and B; an absent alpha is opaque */
    kiln_sample_type type;
    size_t stride; /* bytes from one row to the next; default: no padding */
} kiln_image;

typedef struct kiln_cache kiln_cache;

typedef struct kiln_bake_options {
    int width, height; /* default: the size the recipe suggests */
    int samples;       /* averages samples x samples points in each pixel; 1 (default) to 16 */
    int threads;       /* default 1; never changes the result */
    uint32_t seed;     /* another seed gives another take of every random operator */
    /* Called on the calling thread with 0..1. Returning false stops the bake with KILN_CANCELLED. */
    bool (*progress)(void *user, float done);
    void *user;
    kiln_cache *cache; /* default: none */
    uint64_t reserved[4];
} kiln_bake_options;

/* Fills the images, which share the work their outputs have in common. After a failure their pixels are undefined. */
KILN_API kiln_status kiln_bake(const kiln_recipe *recipe, const kiln_image *images, size_t image_count,
                               const kiln_bake_options *options, kiln_error *error);

#ifdef __cplusplus
}
#endif

#endif
