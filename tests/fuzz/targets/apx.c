#include "formats/apx/apx.h"
#include "fuzz/mutation.h"

void fuzz_one(bytes input, bool fully)
{
    if (apx_is_project(input))
        use_recipe_file(input, fully);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    return mutate_text_file(data, size, capacity, seed);
}
