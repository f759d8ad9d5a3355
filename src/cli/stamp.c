#include "cli/stamp.h"

#include "base/hash.h"
#include "formats/file.h"
#include "ops/outline.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#define STAMP_NAME ".kiln-stamp"

static uint64_t add_text(uint64_t hash, const char *text)
{
    return hash_add(hash, text ? hash_text(text) : 0);
}

/* Layout, comments and an editor's "extras" change no pixel. */
static uint64_t add_doc(uint64_t hash, const doc *value, bool is_root)
{
    hash = hash_add(add_text(hash, value->key), value->kind);
    if (value->kind == DOC_NUMBER || value->kind == DOC_BOOL)
        return hash_bytes(hash, &value->number, sizeof value->number);
    if (value->kind == DOC_TEXT)
        return hash_bytes(hash, value->text, value->count);
    DOC_FOR_EACH (item, value)
        if (!is_root || !item->key || !same_text(item->key, "extras"))
            hash = add_doc(hash, item, false);
    return hash_add(hash, UINT64_MAX);
}

/* The outlines, and so whichever fonts gave them. */
static uint64_t add_shaped_text(uint64_t hash, const shaped_text *text)
{
    hash = hash_bytes(hash, (double[]){ text->ascent, text->descent, text->line_gap }, 3 * sizeof(double));
    for (const shaped_line *line = text->lines; line < text->lines + text->line_count; line++) {
        hash = hash_bytes(hash, &line->width, sizeof line->width);
        for (uint32_t g = 0; g < line->glyph_count; g++) {
            const shaped_glyph *glyph = &text->glyphs[line->first_glyph + g];
            hash = hash_bytes(hash, &glyph->origin, sizeof glyph->origin);
            for (uint32_t i = 0; i < glyph->curve_count; i++)
                hash = hash_bytes(hash, text->curves[glyph->first_curve + i].points, sizeof text->curves->points);
        }
    }
    return hash;
}

static uint64_t resource_hash(const loaded_resource *resource)
{
    const uint64_t hash = add_text(0, resource->request.path);
    switch (resource->request.kind) {
    case RESOURCE_RECIPE:
    case RESOURCE_LIBRARY_RECIPE:
        return add_doc(hash, &((const imported_recipe *)resource->value)->root, true);
    case RESOURCE_IMAGE:
        return hash_add(hash, ((const decoded_image *)resource->value)->hash);
    case RESOURCE_TEXT:
        return add_shaped_text(hash, resource->value);
    case RESOURCE_MESH: /* reaches no image */
        break;
    }
    return 0;
}

uint64_t stamp_key(const command *c, const kiln_recipe *recipe, const bake_order *order)
{
    uint64_t key = add_doc(hash_text(KILN_VERSION), &recipe->root, true);
    /* A sum, since their order depends on what the recipe was set to before. */
    for (size_t i = 0; i < recipe->resources.count; i++)
        key += resource_hash(&recipe->resources.items[i]);
    const uint32_t numbers[] = { c->bake.width, c->bake.height, c->bake.samples, c->bake.seed };
    key = add_text(hash_bytes(key, numbers, sizeof numbers), order->format->name);
    key = add_text(add_text(key, order->preset ? preset_name(order->preset) : NULL), order->gpu ? "gpu" : "cpu");
    const char *output;
    for (size_t cursor = 0; (output = option_next(c, "output", &cursor));)
        key = add_text(key, output);
    return key;
}

static const char *first_line(zone *z, uint64_t key)
{
    return zone_format(z, "kiln %016" PRIx64 "\n", key);
}

/* NULL if there is no such file. */
static const char *line_for(zone *z, const char *directory, const char *name, size_t length)
{
    const char *path = zone_format(z, "%s/%.*s", directory, (int)length, name);
    struct stat status;
    return path && stat(path, &status) == 0 ? zone_format(z, "%s\t%jd\n", path_name(path), (intmax_t)status.st_size)
                                            : NULL;
}

bool stamp_is_current(const zone *z, const char *directory, uint64_t key)
{
    zone work = zone_open_inside(z);
    const char *path = zone_format(&work, "%s/" STAMP_NAME, directory), *line = first_line(&work, key);
    bytes stamp;
    const char *at = path && file_read(&work, path, &stamp) ? (const char *)stamp.data : NULL;
    bool current = false;
    for (int lines = 1; at && line && !current && strncmp(at, line, strlen(line)) == 0; lines++) {
        at += strlen(line);
        current = !*at && lines > 1;
        line = line_for(&work, directory, at, strcspn(at, "\t"));
    }
    zone_close(&work, NULL);
    return current;
}

bool stamp_remove(zone *z, const char *directory)
{
    const char *path = zone_format(z, "%s/" STAMP_NAME, directory);
    return path && (unlink(path) == 0 || errno == ENOENT || errno == ENOTDIR ||
                    zone_fail(z, KILN_IO_ERROR, "cannot remove \"%s\": %s", path, strerror(errno)));
}

bool stamp_write(zone *z, const bake_order *order, uint64_t key)
{
    const char *path = zone_format(z, "%s/" STAMP_NAME, order->directory);
    bytes *lines = ZONE_NEW(z, bytes, order->written.count + 1);
    for (size_t i = 0; path && lines && i <= order->written.count; i++) {
        const char *name = i ? path_name(order->written.items[i - 1]) : NULL;
        const char *line = name ? line_for(z, order->directory, name, strlen(name)) : first_line(z, key);
        if (!line)
            return zone_fail(z, KILN_IO_ERROR, "a file vanished from \"%s\" as soon as it was written",
                             order->directory);
        lines[i] = (bytes){ (const uint8_t *)line, strlen(line) };
    }
    return path && lines && file_write(z, path, lines, order->written.count + 1);
}
