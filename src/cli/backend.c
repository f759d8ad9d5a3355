#include "cli/backend.h"

#include "cli/report.h"

bool backend_is_gpu(command *c)
{
    return option_choice(c, "backend", (const char *[]){ "cpu", "gpu", NULL }, 0) == 1;
}

bool backend_open(command *c, backend *b)
{
    *b = (backend){ 0 };
    if (!backend_is_gpu(c))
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

bool backend_bake(zone *z, kiln_gl *gpu, const kiln_recipe *recipe, const bake_request *requests, size_t count,
                  const kiln_bake_options *options)
{
    return gpu ? gl_bake_nodes(z, gpu, recipe, requests, count, options)
               : bake_nodes(z, recipe, requests, count, options, BAKE_NORMALLY, NULL);
}
