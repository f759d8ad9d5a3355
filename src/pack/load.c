/* Recipes lie one after another in the stream, each followed by the resources that none before it needed. So loading
 * reads up to the one that is wanted, and binding then drops the resources that only the others use. */
#include "pack/load.h"

#include "pack/reader.h"

typedef struct loading {
    kiln_recipe *recipe;
    pack_reader *reader;
    uint32_t home; /* the number of the recipe's own folder */
} loading;

/* ---- The header ---- */

bool pack_is_marked(const void *data, size_t size)
{
    return data && size >= PACK_VERSION_AT && memcmp(data, PACK_MAGIC, PACK_VERSION_AT) == 0;
}

bool pack_is_inner_folder(const char *directory)
{
    return directory && strncmp(directory, PACK_FOLDER, strlen(PACK_FOLDER)) == 0;
}

/* The name at *at, which then moves past it. NULL where the list ends. */
static const char *next_name(const char *pack, size_t size, size_t *at)
{
    const char *end = *at < size ? memchr(pack + *at, 0, size - *at) : NULL, *name = end ? pack + *at : "";
    *at = end ? (size_t)(end + 1 - pack) : size;
    return *name ? name : NULL;
}

const char *kiln_pack_name(const void *pack, size_t size, size_t index)
{
    const char *name = NULL;
    for (size_t at = PACK_NAMES_AT; pack_is_marked(pack, size) && (name = next_name(pack, size, &at)) && index--;)
        continue;
    return name;
}

static bool check_header(zone *z, const uint8_t *pack, size_t size)
{
    if (!pack_is_marked(pack, size))
        return zone_fail(z, KILN_BAD_INPUT, "this is no pack; `kiln export` makes one");
    if (size > z->limits.file_size)
        return zone_fail(z, KILN_OVER_LIMIT, "the pack is larger than the \"file_size\" limit");
    if (size > PACK_VERSION_AT && pack[PACK_VERSION_AT] != PACK_VERSION)
        return zone_fail(z, KILN_UNSUPPORTED, "the pack is of version %d and this kiln reads version %d; update kiln",
                         pack[PACK_VERSION_AT], PACK_VERSION);
    uint32_t sum = 0;
    for (int at = PACK_NAMES_AT - 1; size > PACK_NAMES_AT && at >= PACK_CHECKSUM_AT; at--)
        sum = sum << 8 | pack[at];
    return (size > PACK_NAMES_AT && sum == pack_checksum(pack + PACK_NAMES_AT, size - PACK_NAMES_AT)) ||
           zone_fail(z, KILN_BAD_INPUT, "the pack is cut short or damaged; copy or export it again");
}

/* Counts the recipes, finds the one wanted, and gives where the stream starts. */
static size_t read_names(zone *z, const char *pack, size_t size, const char *wanted, size_t *count, size_t *index)
{
    const char *names = "", *name;
    size_t at = PACK_NAMES_AT;
    *index = SIZE_MAX;
    for (*count = 0; (name = next_name(pack, size, &at)); ++*count) {
        if (wanted && same_text(name, wanted))
            *index = *count;
        if (names && strlen(names) < sizeof z->error.message)
            names = zone_format(z, "%s%s%.80s", names, *count ? ", " : "", name);
    }
    if (*count == 0) {
        *count = 1;
        *index = 0;
    } else if (names && *index == SIZE_MAX) {
        zone_fail(z, KILN_BAD_OPTION, "name one of the pack's recipes: %s", names);
    }
    return at;
}

/* ---- The stream ---- */

static const char *folder_named(const loading *l, zone *z, uint32_t number)
{
    return number == l->home ? l->recipe->directory : zone_format(z, PACK_FOLDER "%u", number);
}

static const void *read_import(const loading *l, zone *own, uint32_t folder, const char *path)
{
    imported_recipe *import = ZONE_KEEP(own, imported_recipe, 1);
    doc root = { 0 };
    if (!import || !reader_expect(l->reader, path != NULL))
        return NULL;
    import->path = zone_format(own, PACK_FOLDER "%u/%s", folder, path);
    import->directory = folder_named(l, own, read_below(l->reader, ROLE_RESOURCE, UINT32_MAX));
    return read_document(l->reader, &root) && doc_copy(own, &import->root, &root) ? import : NULL;
}

static void read_resource(const loading *l)
{
    pack_reader *r = l->reader;
    resource_request request = { pack_resource_kinds[read_below(r, ROLE_RESOURCE, PACK_RESOURCE_KINDS)] };
    const uint32_t folder = read_below(r, ROLE_RESOURCE, UINT32_MAX);
    request.directory = folder_named(l, r->zone, folder);
    request.path = read_text(r, ROLE_TEXT);
    if (request.kind == RESOURCE_TEXT) {
        request.text = read_text(r, ROLE_TEXT);
        request.font = read_text(r, ROLE_TEXT);
        request.options = (int)read_below(r, ROLE_RESOURCE, INT32_MAX);
    }
    zone own = zone_open_inside(&l->recipe->zone);
    r->model.bulk = !is_import(request.kind);
    const void *value = is_import(request.kind)          ? read_import(l, &own, folder, request.path)
                        : request.kind == RESOURCE_IMAGE ? read_image(r, &own)
                        : request.kind == RESOURCE_TEXT  ? read_shaped_text(r, &own)
                                                         : read_mesh_file(r, &own);
    r->model.bulk = false;
    r->model.field = IN_HEADER;
    recipe_adopt_resource(r->zone, l->recipe, request, value, &own);
}

static void read_recipes(loading *l, size_t count, size_t wanted)
{
    pack_reader *r = l->reader;
    for (size_t i = 0; i < count && !zone_failed(r->zone); i++) {
        const uint32_t folder = read_below(r, ROLE_RESOURCE, UINT32_MAX);
        const uint32_t library = read_below(r, ROLE_RESOURCE, UINT32_MAX);
        if (i == wanted) {
            l->home = folder;
            l->recipe->library = folder_named(l, &l->recipe->zone, library);
        }
    }
    doc root = { 0 };
    for (size_t i = 0; i <= wanted && read_document(r, &root); i++)
        for (uint32_t left = read_count(r, ROLE_RESOURCE); left && reader_grow(r, sizeof(loaded_resource)); left--)
            read_resource(l);
    if (!zone_failed(r->zone))
        doc_copy(&l->recipe->zone, &l->recipe->root, &root);
}

kiln_recipe *pack_load(const void *pack, size_t size, const kiln_load_options *options, resource_loader *loader,
                       kiln_error *error)
{
    loading l = { recipe_open(options, loader, error) };
    if (!l.recipe)
        return NULL;
    l.recipe->from_pack = true;
    /* The reader's memory and the recipe's are held at once, so each gets half of the limit for now. */
    zone *kept = &l.recipe->zone;
    const uint64_t memory = kept->limits.memory;
    kept->limits.memory = memory / 2;
    zone z = zone_open_inside(kept);
    if (check_header(&z, pack, size)) {
        size_t count, index;
        const size_t start = read_names(&z, pack, size, options ? options->name : NULL, &count, &index);
        if (!zone_failed(&z) && (l.reader = reader_open(&z, (const uint8_t *)pack + start, size - start, count)))
            read_recipes(&l, count, index);
    }
    zone_close_inside(&z, kept);
    kept->limits.memory = memory;
    return recipe_finish(l.recipe, options, error);
}

kiln_recipe *kiln_recipe_unpack(const void *pack, size_t size, const kiln_load_options *options, kiln_error *error)
{
    return pack_load(pack, size, options, NULL, error);
}
