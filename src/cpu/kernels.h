/* The inner loops. One source, kernels/all.h, is compiled for each instruction set, and every copy gives the same bits.
 */
#pragma once

#include "cpu/fusions.h"
#include "ir/ir.h"

enum {
    SPAN = 256,    /* pixels that go through a whole program together; a temporary holds this many */
    GRAIN = 64,    /* every count of floats given to a kernel is a multiple of this, unless it says "exactly" */
    BAND = 32,     /* the most rows that a stage computes before the next stage has its turn */
    TWIN_PART = 3, /* see twins.h */
    MOST_MIP_LEVELS = 21,
    RASTER_SLACK = 128, /* bytes after a level's last texel that a kernel may load and ignore */
};

/* One channel. Level k is MAX(1, side >> k) on each side, with no padding between rows. */
typedef struct raster {
    ir_grid grid;
    int level_count;
    void *levels[MOST_MIP_LEVELS];
} raster;

static inline int mip_side(int side, int level)
{
    return MAX(1, side >> level);
}

static inline size_t texel_size(ir_storage storage)
{
    return storage == IR_FLOAT32 ? 4 : 2;
}

static inline void *raster_row(const raster *r, int level, int y)
{
    return (char *)r->levels[level] + (size_t)y * (size_t)mip_side(r->grid.width, level) * texel_size(r->grid.storage);
}

/* A span program drives an accumulator that stays in vector registers, so a chain of arithmetic touches memory only
 * for its second operands. Operands are slots: pointers to a span of floats, or to one number for all pixels. */
typedef enum span_form {
    SPAN_WITH_NUMBER = 1,  /* the operand is one number */
    SPAN_OPERAND_FIRST = 2 /* computes operand op accumulator */
} span_form;

#define SPAN_CODE(op, form) (4 * (op) + (form))

enum {
    SPAN_LOAD = SPAN_CODE(IR_SPREAD, SPAN_OPERAND_FIRST),
    SPAN_STORE = SPAN_CODE(IR_SELECT, 0),
    SPAN_PREFETCH,
    SPAN_CALL, /* its operand is the number of the call; loses the accumulator */
    SPAN_END,
    SPAN_FUSED, /* plus the number of the fusion */
};

typedef struct span_op {
    uint32_t code, operands[MOST_OPERANDS];
} span_op;

#define NO_SLOT UINT32_MAX

/* An instruction with a kernel of its own, from spans to spans. Unwanted results have NO_SLOT. */
typedef struct span_call {
    const ir_instr *instr;
    uint32_t args[IR_MAX_ARGS], results[IR_MAX_PARTS];
    const ir_instr *twin; /* noise whose octaves are among this one's, and which goes to TWIN_PART */
    bool flat;            /* noise with z on a lattice plane */
    bool layered;         /* noise that has a kept_noise for each span */
    size_t kept_at;       /* where that lies in the span's kept memory */
} span_call;

/* One octave of one field, on the lattice rows above and below a span. */
typedef struct kept_rails {
    _Alignas(64) float value[2][SPAN], slope_y[2][SPAN];
    uint32_t rows[2]; /* their hashes */
} kept_rails;

/* What layered noise leaves for the span below. It starts as zeros, and holds for any row with these columns. */
typedef struct kept_noise {
    float z[SPAN];
    int x, count;
    kept_rails octaves[];
} kept_noise;

typedef struct span_run {
    const span_op *ops;
    const span_call *calls;
    float **slots;
    const uint32_t *moving; /* slots that point into rows, and so advance from span to span */
    size_t moving_count;
    const raster *rasters;
    char *kept; /* memory that lasts from row to row: kept_size bytes for each span */
    size_t kept_size;
    int x, y, count;
} span_run;

/* Noise or voronoi over a band, from one coordinate for each column and one for each row. */
typedef struct lattice_block {
    const ir_instr *instr;
    const float *columns, *rows;
    float z, randomness;
    bool turned; /* x follows the rows and y the columns */
    bool flat;
    int width, height;
    float *results[IR_MAX_PARTS][BAND]; /* a pointer for each row; NULL for an unwanted part */
} lattice_block;

typedef struct cpu_kernels {
    const char *name;
    void (*run)(const span_run *run);
    void (*noise_block)(const lattice_block *block);
    void (*voronoi_block)(const lattice_block *block);
    /* Row y becomes a sum of taps[y - radius..y + radius]; a tap's weight depends on its distance from the middle. */
    void (*weigh_down)(float *out, size_t stride, int rows, const float *const *taps, const float *weights, int radius,
                       int count);
    /* The same for taps that lie `spacing` apart along one row, which has a vector to spare at both ends. */
    void (*weigh_across)(float *out, const float *row, const float *weights, int radius, int spacing, int count);
    void (*weigh)(float *out, const float *const *taps, const float *weights, int tap_count, int count);
    void (*accumulate)(float *sums, const float *row, bool saturate, int count);
    /* These write exactly `count` pixels, though they may read the floats up to the next GRAIN. */
    void (*pack)(void *pixels, const float *const *channels, int channel_count, kiln_sample_type type, int count);
    void (*encode)(void *texels, const float *row, ir_storage storage, int count);
    void (*decode)(float *row, const void *texels, ir_storage storage, int count);
} cpu_kernels;

extern const cpu_kernels kernels_avx512, kernels_avx2, kernels_sse2, kernels_portable;

/* The widest set this CPU runs, or the one that the environment variable KILN_ISA names. */
const cpu_kernels *cpu_choose_kernels(zone *z);
