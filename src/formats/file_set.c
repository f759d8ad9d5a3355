#include "formats/file_set.h"

#include "base/text.h"
#include "formats/image_read.h"
#include "formats/image_strip.h"
#include "formats/names.h"
#include "formats/png_write.h"

enum { LONGEST_PIECE = 96 };

/* Letters of any script, digits and '-' stay; the rest becomes '_'. */
static char *plain_name(zone *z, const char *text, size_t length)
{
    char *name = zone_keep_text(z, text, MIN(length, LONGEST_PIECE));
    if (!name)
        return NULL;
    text_make_printable(name);
    for (char *c = name; *c; c++) {
        const bool letter = (*c | 0x20) >= 'a' && (*c | 0x20) <= 'z', digit = *c >= '0' && *c <= '9';
        if (!letter && !digit && !(*c & 0x80) && *c != '-' && (*c != '.' || c == name))
            *c = '_';
    }
    return name;
}

const char *file_set_add(file_set *set, const char *label, const char *extension, const bytes *pieces,
                         size_t piece_count)
{
    zone *z = set->z;
    const char *model = path_name(set->path), *dot = strrchr(model, '.');
    const size_t length = dot ? (size_t)(dot - model) : strlen(model);
    const char *stem = plain_name(z, model, length), *middle = label ? plain_name(z, label, strlen(label)) : "";
    if (!stem || !middle)
        return NULL;
    /* Or "a b.gltf" and "a_b.gltf" would overwrite each other's files. */
    if (strlen(stem) != length || memcmp(stem, model, length) != 0)
        stem = zone_format(z, "%s-%04x", stem, (unsigned)(hash_bytes(0, model, length) & 0xffff));
    const char *name = stem ? zone_format(z, "%s%s%s%s", stem, label ? "." : "", middle, extension) : NULL;
    for (size_t n = set->files.count; name && hash_index_next(&set->names, &(hash_probe){ name_hash_caseless(name) });
         n++)
        name = zone_format(z, "%s.%s-%zu%s", stem, middle, n, extension);
    const char *path = name ? zone_format(z, "%.*s%s", (int)(model - set->path), set->path, name) : NULL;
    const bool added = path && hash_index_add(z, &set->names, name_hash_caseless(name), set->files.count) &&
                       ARRAY_PUSH(z, &set->files, (new_file){ path, pieces, piece_count });
    return added ? name : NULL;
}

bool file_set_write(file_set *set, const bytes *pieces, size_t piece_count)
{
    return ARRAY_PUSH(set->z, &set->files, (new_file){ set->path, pieces, piece_count }) &&
           files_write(set->z, set->files.items, set->files.count);
}

bool scene_image_file(zone *z, const scene_image *image, bytes *file)
{
    return image_strip(z, (bytes){ image->file, image->file_size }, file) &&
           (file->size || png_encode(z, &image->picture, PNG_UNMARKED, file));
}

const char *file_set_add_image(file_set *set, const scene_image *image, const char *use)
{
    bytes *file = ZONE_KEEP(set->z, bytes, 1);
    if (!file || !scene_image_file(set->z, image, file))
        return NULL;
    return file_set_add(set, image->name && image->name[0] ? image->name : use,
                        image_format_of(*file) == IMAGE_JPEG ? ".jpg" : ".png", file, 1);
}

const char *scene_map_name(scene_map map)
{
    static const char *const names[] = { "base_color", "metallic_roughness", "normal", "occlusion", "emission" };
    return names[map];
}
