#include "support/budget.h"

static void *allocate(void *user, size_t size)
{
    budget *b = user;
    if ((b->stays_empty && b->allowed == 0) || b->allowed-- == 0)
        return NULL;
    b->live++;
    b->bytes += size;
    b->peak = MAX(b->peak, b->bytes);
    return malloc(size);
}

static void release(void *user, void *block, size_t size)
{
    budget *b = user;
    b->live--;
    b->bytes -= size;
    free(block);
}

kiln_allocator budget_allocator(budget *b)
{
    return (kiln_allocator){ allocate, release, b };
}
