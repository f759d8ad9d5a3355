/* UTF-8 and the "did you mean" of error messages. */
#pragma once

#include "base/common.h"

/* The length of the well-formed UTF-8 sequence that starts the `available` bytes at text, or 0. */
int utf8_length(const char *text, size_t available);
uint32_t utf8_character(const char *text, int length); /* of such a sequence */

/* Replaces with '?' broken UTF-8 and whatever could command a terminal, end a line or reorder it. */
void text_make_printable(char *text);

/* What follows the prefix, or NULL if the text does not start with it. */
const char *text_after(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);

/* These two take A to Z for a to z. Unlike strcasecmp, they do so in a Turkish locale too. */
bool same_letters(const char *a, const char *b);
bool starts_with_letters(const char *text, const char *prefix);

/* Finds the name nearest to a misspelt one: start with { .wanted = ... } and offer every candidate. */
typedef struct suggestion {
    const char *wanted, *best;
    int distance;
    char phrase[128];
} suggestion;

void suggestion_offer(suggestion *s, const char *candidate);
/* Gives `; did you mean "best"?`, or `otherwise` when nothing came close. */
const char *suggestion_phrase(suggestion *s, const char *otherwise);
