#include "fuzz/mutation.h"

void fuzz_one(bytes input, bool fully)
{
    use_recipe_file(input, fully);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    return mutate_json_file(data, size, capacity, seed);
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size, const uint8_t *second, size_t second_size,
                                 uint8_t *child, size_t capacity, unsigned seed)
{
    mutator m = mutator_open(seed);
    return mutator_close(&m, mutate_json(&m, (bytes){ first, first_size }, (bytes){ second, second_size }), child,
                         capacity);
}
