#include "formats/atg.h"
#include "fuzz/fuzzing.h"

/* A record takes milliseconds here, and a file may have 127. */
enum { COUNT_AT = 3, MOST_RECORDS = 6 };

void fuzz_one(bytes input, bool fully)
{
    const int count = input.size > COUNT_AT ? input.data[COUNT_AT] : 0;
    (void)fully; /* to pack its picture would take longer than all the rest */
    if (atg_is_texture(input) && (count <= MOST_RECORDS || count >= 128))
        use_recipe_file(input, false);
}
