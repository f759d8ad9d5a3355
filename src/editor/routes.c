#include "editor/routes.h"

#include "formats/uri.h"

#include <stdlib.h>

static const struct {
    const char *path;
    route *answer;
} routes[] = {
    { "api/session", route_session },
    { "api/tables", route_tables },
    { "api/library", route_library },
    { "api/recipes", route_recipes },
    { "api/open", route_open },
    { "api/save", route_save },
    { "api/version", route_version },
    { "api/export", route_export },
    { "api/drafts/keep", route_draft_keep },
    { "api/drafts/read", route_draft_read },
    { "api/drafts/list", route_draft_list },
    { "api/drafts/discard", route_draft_discard },
    { "api/check", route_check },
    { "api/bake", route_bake },
    { "api/thumbnails", route_thumbnails },
    { "api/build", route_build },
};

static const struct {
    const char *code;
    int status;
} refusals[] = {
    [REFUSED_RECIPE] = { "recipe", 422 },       [REFUSED_CANCELLED] = { "cancelled", 503 },
    [REFUSED_CHANGED] = { "changed", 409 },     [REFUSED_EXISTS] = { "exists", 409 },
    [REFUSED_FORBIDDEN] = { "forbidden", 403 }, [REFUSED_MISSING] = { "missing", 404 },
    [REFUSED_REQUEST] = { "request", 400 },     [REFUSED_DISK] = { "disk", 500 },
};

static const struct {
    const char *extension, *type;
} media_types[] = {
    { ".html", "text/html; charset=utf-8" },
    { ".js", "text/javascript; charset=utf-8" },
    { ".css", "text/css; charset=utf-8" },
    { ".txt", "text/plain; charset=utf-8" },
    { ".svg", "image/svg+xml" },
    { ".png", "image/png" },
    { ".woff2", "font/woff2" },
};

/* Puts the JSON first. If bytes follow, a line break ends it. */
static bool send_json(exchange *x, json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(7));
    json_decref(value);
    const size_t length = text ? strlen(text) : 0;
    char *kept = text ? zone_keep_text(&x->zone, text, length) : NULL;
    free(text);
    if (!kept || !ARRAY_PUSH(&x->zone, &x->pieces, (bytes){ 0 }))
        return zone_fail(&x->zone, KILN_NO_MEMORY, "out of memory while answering");
    kept[length] = '\n';
    memmove(x->pieces.items + 1, x->pieces.items, (x->pieces.count - 1) * sizeof(bytes));
    x->pieces.items[0] = (bytes){ (const uint8_t *)kept, length + 1 };
    x->media_type = x->pieces.count > 1 ? "application/octet-stream" : "application/json";
    return true;
}

static int send_refusal(exchange *x)
{
    const kiln_error error = x->zone.error;
    const refusal why = error.status == KILN_CANCELLED  ? REFUSED_CANCELLED
                        : x->refusal                    ? x->refusal
                        : error.status == KILN_IO_ERROR ? REFUSED_DISK
                                                        : REFUSED_REQUEST;
    json_t *answer = json_pack("{s:s, s:o}", "code", refusals[why].code, "message", text_as_json(error.message));
    json_object_update(answer, x->details);
    x->zone.error = (kiln_error){ 0 };
    x->pieces.count = 0;
    send_json(x, answer);
    return refusals[why].status;
}

int answer_post(exchange *x, const char *path, bytes body)
{
    route *answer = NULL;
    for (size_t i = 0; i < COUNT_OF(routes); i++)
        answer = same_text(routes[i].path, path) ? routes[i].answer : answer;
    x->body = json_loadb((const char *)body.data, body.size, JSON_ALLOW_NUL, NULL);
    if (!answer)
        refuse(x, REFUSED_MISSING, "there is no such route");
    else if (!json_is_object(x->body))
        refuse(x, REFUSED_REQUEST, "a request is a JSON object");
    json_t *result = answer && !zone_failed(&x->zone) ? answer(x) : NULL;
    if (zone_failed(&x->zone))
        json_decref(result);
    const int status = !zone_failed(&x->zone) && send_json(x, result) ? 200 : send_refusal(x);
    json_decref(x->body);
    json_decref(x->details);
    return status;
}

static bool read_page_file(exchange *x, const char *name, bytes *file)
{
    const char *page = x->editor->options.page;
    for (size_t i = 0; i < COUNT_OF(media_types); i++)
        if (path_has_extension(name, media_types[i].extension))
            x->media_type = media_types[i].type;
    zone quiet = zone_open_inside(&x->zone);
    const char *found = page && x->media_type ? path_resolve(&quiet, page, name, false) : NULL;
    const bool read =
        found ? file_read(&x->zone, found, file) : refuse(x, REFUSED_MISSING, "there is no such file") != NULL;
    zone_close(&quiet, NULL);
    return read;
}

int answer_get(exchange *x, const char *path)
{
    static const char gallery[] = "gallery/";
    const bool in_gallery = strncmp(path, gallery, strlen(gallery)) == 0;
    bytes file;
    x->media_type = in_gallery ? "image/png" : NULL;
    const bool read = in_gallery ? library_thumbnail(x, path + strlen(gallery), &file)
                                 : read_page_file(x, path[0] ? path : "index.html", &file);
    return read && ARRAY_PUSH(&x->zone, &x->pieces, file) ? 200 : send_refusal(x);
}
