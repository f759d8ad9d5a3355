#include "kiln/kiln.h"

const char *kiln_version(void)
{
    return KILN_VERSION;
}

int kiln_version_number(void)
{
    return KILN_VERSION_NUMBER;
}
