/* UTF-8 and the "did you mean" of error messages. */
#pragma once

#include "base/common.h"

/* The length of the well-formed UTF-8 sequence that starts the `available` bytes at text, or 0. */
int utf8_length(const char *text, size_t available);

/* Replaces control characters and broken UTF-8 with '?'. */
void text_make_printable(char *text);

bool text_ends_with(const char *text, const char *suffix);

/* Finds the name nearest to a misspelt one: start with { .wanted = ... } and offer every candidate. */
typedef struct suggestion {
    const char *wanted, *best;
    int distance;
    char phrase[96];
} suggestion;

void suggestion_offer(suggestion *s, const char *candidate);
/* Gives `; did you mean "best"?`, or `otherwise` when nothing came close. */
const char *suggestion_phrase(suggestion *s, const char *otherwise);
