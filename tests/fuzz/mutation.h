/* Changes to an input that keep its syntax, so that most runs get past the parser. */
#pragma once

#include "base/doc.h"
#include "fuzz/fuzzing.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity); /* libFuzzer's own, on bytes */

typedef struct mutator {
    zone zone;
    uint32_t state;
} mutator;

mutator mutator_open(unsigned seed);
size_t draw_below(mutator *m, size_t count);
double draw_number(mutator *m, double near); /* close to that, or one that code tends to trip over */
const char *draw_word(mutator *m);           /* from the dictionary that KILN_FUZZ_WORDS names */

/* Closes the mutator. Copies the result to `data` and gives its size, or 0 if it does not fit. */
size_t mutator_close(mutator *m, bytes result, uint8_t *data, size_t capacity);

/* Replaces a number or a word, or drops or repeats a line. */
bytes mutate_text(mutator *m, bytes text);
/* Changes a value, or takes one over from `donor`, which may be `root`. */
void mutate_doc(mutator *m, doc *root, doc *donor);
/* Gives no bytes unless both are JSON. */
bytes mutate_json(mutator *m, bytes text, bytes donor);

/* Whole mutators, which leave a share of the work to libFuzzer's. */
size_t mutate_text_file(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t mutate_json_file(uint8_t *data, size_t size, size_t capacity, unsigned seed);
