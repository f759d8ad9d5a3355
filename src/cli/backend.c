#include "cli/backend.h"

#include "cli/report.h"

bool backend_open(command *c, backend *b)
{
    *b = (backend){ 0 };
    if (option_choice(c, "backend", (const char *[]){ "cpu", "gpu", NULL }, 0) == 0)
        return true;
    zone z = zone_open(NULL, NULL);
    if (gl_context_open(&z, GL_API_ANY, &b->context))
        b->gl = kiln_gl_create(NULL, &z.error);
    if (zone_close(&z, NULL) == KILN_OK)
        return true;
    report_error(NULL, &z.error);
    backend_close(b);
    return false;
}

void backend_close(backend *b)
{
    kiln_gl_free(b->gl);
    gl_context_close(&b->context);
}
