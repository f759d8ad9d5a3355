/* Runs `kiln batch` on the input, beside a recipe "r.oll" that has a parameter of every kind. */
#include "cli/command.h"
#include "fuzz/mutation.h"

extern const verb verb_batch;

static const char recipe[] =
    "{\"parameters\": {\"amount\": {\"default\": 0.5, \"min\": 0, \"max\": 1}, \"tint\": \"#804020\", \"on\": true,"
    "   \"count\": {\"type\": \"int\", \"default\": 3}, \"shift\": [1, 2], \"look\": {\"choices\": [\"a\", \"b\"]},"
    "   \"label\": {\"type\": \"text\", \"default\": \"a\"}, \"keys\": {\"type\": \"table\", \"default\": [1, 2]}},"
    " \"operators\": {\"n\": {\"operator\": \"checker\", \"parameters\": {\"count\": \"#/parameters/count\"}}},"
    " \"outputs\": {\"base_color\": \"#/parameters/tint\", \"height\": \"#/operators/n\"}}";

void fuzz_one(bytes input, bool fully)
{
    (void)fully;
    fuzz_write("r.oll", (bytes){ (const uint8_t *)recipe, sizeof recipe - 1 });
    const char *arguments[] = { fuzz_write("rows", input), "-o", fuzz_path("out"), "--size=4", "--threads=1" };
    command c;
    command_parse(&c, &verb_batch, COUNT_OF(arguments), (char **)arguments);
    c.load.limits = fuzz_options.limits;
    c.load.limits.pixels = 1 << 12;
    verb_batch.run(&c);
    zone_close(&c.zone, NULL);
    fuzz_clear_folder();
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    return mutate_json_file(data, size, capacity, seed);
}
