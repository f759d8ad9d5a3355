/* Predicts the bits of a pack, for the arithmetic coder. Reading and writing share it: each function takes the value
 * to write, which reading ignores, and gives the value that is in the pack.
 *
 * Several contexts each keep a probability for the next bit, and a weighted sum of their logits is the prediction:
 * Matt Mahoney's context mixing. It is all in integers, and every constant here is part of the format. */
#pragma once

#include "base/zone.h"

/* What a symbol stands for. Each role has statistics of its own. */
typedef enum pack_role {
    ROLE_KIND,
    ROLE_COUNT,
    ROLE_KEY,
    ROLE_TEXT,
    ROLE_WORD,
    ROLE_EARLIER,
    ROLE_LETTER,
    ROLE_NODE,
    ROLE_PARAMETER,
    ROLE_FORM,
    ROLE_PLACES,
    ROLE_DIGITS,
    ROLE_COLOR,
    ROLE_RESOURCE,
    PACK_ROLE_COUNT
} pack_role;

enum { PACK_CONTEXTS = 8, PACK_HISTORY = 6, PACK_CONFIDENCES = 4, PACK_LOGITS = 4096 };

typedef struct pack_slot {
    int16_t lean; /* the probability of a 1, less a half, in 65536ths */
    uint8_t seen, check;
} pack_slot;

typedef struct pack_model pack_model;
struct pack_model {
    /* Reads or writes one bit, given the probability of a 1 in 65536ths. */
    int (*code)(pack_model *m, uint32_t probability, int bit);
    uint32_t low, high;    /* the coder's interval */
    uint32_t field, owner; /* the caller's hashes of where it is: the member, and the operator */
    bool bulk;             /* predicts from `field` alone, which is ten times as fast: for pixels and vertices */
    uint32_t mask;
    pack_slot *slots;
    uint32_t history[PACK_HISTORY]; /* hashes of the last symbol, the last two, and so on */
    int32_t weights[PACK_ROLE_COUNT][PACK_CONTEXTS][PACK_CONFIDENCES];
    uint16_t probability_of[PACK_LOGITS];
    int16_t logit_of[PACK_LOGITS];
};

/* The model must be zeroed. */
bool pack_model_begin(zone *z, pack_model *m, size_t recipe_count);

uint32_t pack_bits(pack_model *m, pack_role role, int width, uint32_t value);
uint64_t pack_integer(pack_model *m, pack_role role, uint64_t value);

static inline uint32_t pack_hash(uint32_t hash, uint32_t word)
{
    hash = (hash + word + 1) * 0x9e3779b1u;
    return hash ^ hash >> 15;
}

uint32_t pack_hash_text(const char *text);

/* Where the interval is cut: a 1 takes the part up to here. */
static inline uint32_t pack_split(const pack_model *m, uint32_t probability)
{
    return m->low + (uint32_t)((uint64_t)(m->high - m->low) * probability >> 16);
}

/* 0, -1, 1, -2, 2 ... as 0, 1, 2, 3, 4 ... */
static inline uint32_t fold_sign(uint32_t difference)
{
    return difference << 1 ^ -(difference >> 31);
}

static inline uint32_t unfold_sign(uint64_t folded)
{
    return (uint32_t)folded >> 1 ^ -((uint32_t)folded & 1);
}
