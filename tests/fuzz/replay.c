/* Runs a target on the files that are named, without libFuzzer. */
#include "fuzz/mutation.h"

#include <stdio.h>

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity)
{
    (void)data;
    (void)capacity;
    return size;
}

int main(int argc, char **argv)
{
    if (argc < 2)
        fuzz_fail("there is no file to replay");
    for (int i = 1; i < argc; i++) {
        zone z = zone_open(NULL, NULL);
        bytes file;
        if (!file_read(&z, argv[i], &file))
            fuzz_fail("%s", z.error.message);
        fprintf(stderr, "%s\n", argv[i]);
        /* Without the zero that follows a file, so that a sanitizer sees a read past the end. */
        fuzz_one((bytes){ memcpy(zone_alloc(&z, file.size, 1), file.data, file.size), file.size }, true);
        zone_close(&z, NULL);
    }
    return 0;
}
