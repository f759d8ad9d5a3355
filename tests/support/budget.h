/* An allocator that keeps count, and refuses when told to. */
#pragma once

#include "support/test.h"

typedef struct budget {
    int allowed;      /* allocations before the one that fails, counted down; negative for no failure */
    bool stays_empty; /* every later one fails too */
    int live;         /* blocks */
    size_t bytes, peak;
} budget;

kiln_allocator budget_allocator(budget *b);
