/* What the server answers. editor/src/engine/ is the other end, and api.ts there says what each route means. */
#pragma once

#include "editor/exchange.h"

/* Both leave the answer in the exchange and give its HTTP status. `path` is what follows the token. */
int answer_get(exchange *x, const char *path);
int answer_post(exchange *x, const char *path, bytes body);

route route_session, route_tables, route_library;                                /* catalog.c */
route route_recipes;                                                             /* folder.c */
route route_open;                                                                /* open.c */
route route_save, route_version;                                                 /* save.c */
route route_draft_keep, route_draft_read, route_draft_list, route_draft_discard; /* drafts.c */
route route_check;                                                               /* check.c */
route route_bake, route_thumbnails, route_build;                                 /* previews.c */
route route_export;                                                              /* export.c */

/* A PNG of a library recipe, for the start page. */
bool library_thumbnail(exchange *x, const char *name, bytes *png);
/* The path of the library's recipe of that name, or NULL once that has been refused. */
const char *library_recipe(exchange *x, const char *name);
