/* The input is the code of a filter, which has an input and a parameter of every kind. */
#include "formats/doc_make.h"
#include "formats/json.h"
#include "fuzz/mutation.h"
#include "recipe/recipe.h"

static const char frame[] =
    "{\"filters\": {\"f\": {\"inputs\": [\"input\", \"a\", \"b\"], \"parameters\": {\"c\": \"#804020\", \"d\": 0.5,"
    "   \"n\": {\"type\": \"int\", \"default\": 3}, \"on\": true, \"v\": [1, 2],"
    "   \"t\": {\"type\": \"table\", \"default\": [1, 2, 3]}}}},"
    " \"operators\": {\"p\": {\"operator\": \"position\"},"
    "   \"f\": {\"operator\": \"f\", \"parameters\": {\"input\": \"#/operators/p\", \"a\": \"#/operators/p\"}}},"
    " \"outputs\": {\"base_color\": \"#/operators/f\"}}";

void fuzz_one(bytes input, bool fully)
{
    kiln_error error = { 0 };
    kiln_recipe *recipe = recipe_open(&fuzz_options, NULL, &error);
    zone *z = &recipe->zone;
    json_read(z, (bytes){ (const uint8_t *)frame, sizeof frame - 1 }, &recipe->root);
    doc *code = doc_put(z, doc_put(z, doc_put(z, &recipe->root, "filters"), "f"), "code");
    *code = doc_of_text(zone_keep_text(z, (const char *)input.data, input.size));
    code->key = "code";
    use_recipe(recipe_finish(recipe, &fuzz_options, &error), &error, fully);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    return mutate_text_file(data, size, capacity, seed);
}
