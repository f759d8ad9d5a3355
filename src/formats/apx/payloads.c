/* What an Operator holds beside its bytes: splines, an image or a line of text. */
#include "formats/apx/operator.h"
#include "formats/encoding.h"
#include "formats/font.h"
#include "formats/image_read.h"
#include "formats/uri.h"

#include <math.h>

static int byte_of(const apx_project *p, const xml *parent, const char *name, int otherwise)
{
    return apx_integer(p, parent, name, otherwise) & 255;
}

/* ---- Splines ---- */

enum { BEZIER = 3, MOST_KEYS = 512 };

static doc key_row(const apx_project *p, const xml *key, bool with_handles)
{
    double row[6] = { byte_of(p, key, "time", 0), apx_half(p, apx_numbered_child(p, key, "value", 0), 0) };
    for (int side = 0; side < 2; side++) {
        row[2 + 2 * side] = xml_integer(p->z, apx_numbered_child(p, key, "controlpos", side), 15) & 255;
        row[3 + 2 * side] = apx_half(p, apx_numbered_child(p, key, "controlvalue", side), 0);
    }
    return doc_of_numbers(p->keep, row, with_handles ? 6 : 2);
}

/* In order of time, and else of the file. A spline without keys has a value of its own, as a key does. */
static doc keys_of(const apx_project *p, const xml *spline, bool with_handles)
{
    doc keys = EMPTY_ARRAY;
    XML_FOR_EACH (key, spline, "key") {
        const doc row = key_row(p, key, with_handles);
        if (keys.count > MOST_KEYS || !doc_add(p->keep, &keys, NULL, row))
            break;
        size_t at = keys.count - 1;
        for (; at > 0 && keys.items[at - 1].items->number > row.items->number; at--)
            keys.items[at] = keys.items[at - 1];
        keys.items[at] = row;
    }
    if (!keys.count)
        doc_add(p->keep, &keys, NULL, key_row(p, spline, with_handles));
    return keys;
}

static const xml *spline_for(const apx_project *p, const xml *element, int channel)
{
    int position = 0;
    XML_FOR_EACH (spline, element, "spline")
        if (xml_integer_attribute(p->z, spline, "splineid", position++) == channel)
            return spline;
    return NULL;
}

static const char *add_splines(const apx_project *p, const xml *element, doc *parameters)
{
    enum { INTERPOLATION, LOOP, WAVE, MULTIPLY, AMPLITUDE, FREQUENCY, SEED, SETTING_COUNT };
    static const char *const channels[] = { "red", "green", "blue", "alpha" };
    static const char *const names[] = { "interpolation",  "loop",           "wave",     "wave_multiplies",
                                         "wave_amplitude", "wave_frequency", "wave_seed" };
    double settings[SETTING_COUNT][4];
    bool has_wave = false;
    for (int c = 0; c < 4; c++) {
        const xml *spline = spline_for(p, element, c);
        settings[INTERPOLATION][c] = apx_integer(p, spline, "interpolation", 1) & 3;
        settings[LOOP][c] = apx_integer(p, spline, "loop", 0) != 0;
        settings[WAVE][c] = xml_child(spline, "key") ? byte_of(p, spline, "waveform", 0) : 0;
        settings[MULTIPLY][c] = apx_integer(p, spline, "multiplicativewaveform", 0) != 0;
        settings[AMPLITUDE][c] = apx_half(p, xml_child(spline, "wfamplitude"), 1);
        settings[FREQUENCY][c] = apx_half(p, xml_child(spline, "wffrequency"), 10);
        settings[SEED][c] = byte_of(p, spline, "wfrandseed", 0);
        has_wave |= settings[WAVE][c] != 0;
        const doc keys = keys_of(p, spline, settings[INTERPOLATION][c] == BEZIER);
        if (keys.count > MOST_KEYS)
            return zone_format(p->z, "has a spline of more than %d keys", MOST_KEYS);
        doc_add(p->keep, parameters, channels[c], keys);
    }
    for (int i = 0; i < (has_wave ? SETTING_COUNT : WAVE); i++)
        doc_add(p->keep, parameters, names[i], doc_of_numbers(p->keep, settings[i], 4));
    return NULL;
}

/* ---- Pictures ---- */

const char *apx_problem_in(const apx_project *p, zone *trial, const char *what)
{
    kiln_error error;
    const kiln_status status = zone_close(trial, &error);
    if (status == KILN_OK)
        return NULL;
    if (status != KILN_BAD_INPUT && status != KILN_UNSUPPORTED)
        zone_fail(p->z, status, "%s", error.message);
    const char *problem = zone_format(p->z, "%s (%s)", what, error.message);
    return problem ? problem : what;
}

const void *apx_preload(const apx_project *p, zone *trial, resource_request request)
{
    request.directory = p->recipe->directory;
    return zone_failed(trial) || apx_failed(p) ? NULL : recipe_resource(trial, p->recipe, request);
}

static void add_picture(apx_project *p, const apx_operator *op, const char *operator, doc settings, doc *parameters)
{
    const char *key = zone_format(p->z, "%s_picture", op->key);
    doc_add(p->keep, parameters, "picture",
            doc_of_text(apx_add_operator(p, key, operator, settings, xml_place(op->element))));
}

bool apx_decode_base64(zone *z, const char *text, bytes *decoded)
{
    const char *uri = zone_format(z, "data:;base64,%s", text);
    return uri && uri_read_data(z, uri, decoded);
}

static bool is_metafile(bytes file)
{
    return file.size >= 4 && (memcmp(file.data, "\xd7\xcd\xc6\x9a", 4) == 0 || memcmp(file.data, "\1\0\0\0", 4) == 0);
}

static const char *add_image(apx_project *p, const apx_operator *op, doc *parameters)
{
    static const char *const types[] = { [IMAGE_PNG] = "png", [IMAGE_JPEG] = "jpeg", [IMAGE_GIF] = "gif" };
    const char *base64 = xml_word(p->z, op->element, "image");
    if (!*base64)
        return NULL; /* which leaves transparent black */
    zone trial = zone_open_inside(p->z);
    bytes file = { 0 };
    if (apx_decode_base64(&trial, base64, &file) && is_metafile(file)) {
        zone_close(&trial, NULL);
        return "holds a Windows metafile, which kiln cannot draw; import the picture as PNG instead";
    }
    const image_format format = image_format_of(file);
    const char *type = format < COUNT_OF(types) && types[format] ? types[format] : "unknown";
    const char *uri = zone_format(p->keep, "data:image/%s;base64,%s", type, base64);
    apx_preload(p, &trial, (resource_request){ RESOURCE_IMAGE, .path = uri });
    const char *problem = apx_problem_in(p, &trial, "holds a picture that cannot be read");
    if (problem)
        return problem;
    doc settings = EMPTY_OBJECT;
    doc_add(p->keep, &settings, "weigh_by_alpha", doc_of_bool(false));
    doc_add(p->keep, &settings, "path", doc_of_text(uri));
    add_picture(p, op, "image", settings, parameters);
    return NULL;
}

/* ---- Text ---- */

/* Each with the kind of font that stands in for it. */
static const char *const fonts[] = {
    "Arial, sans-serif",
    "Arial Black, sans-serif",
    "Calibri, sans-serif",
    "Cambria, serif",
    "Candara, sans-serif",
    "Comic Sans MS, sans-serif",
    "Consolas, monospace",
    "Constantia, serif",
    "Corbel, sans-serif",
    "Courier New, monospace",
    "Franklin Gothic Medium, sans-serif",
    "Georgia, serif",
    "Impact, sans-serif",
    "Lucida Console, monospace",
    "Lucida Sans Unicode, sans-serif",
    "Microsoft Sans Serif, sans-serif",
    "Palatino Linotype, serif",
    "Tahoma, sans-serif",
    "Times New Roman, serif",
    "Trebuchet MS, sans-serif",
    "Verdana, sans-serif",
    "Webdings, sans-serif",
    "Wingdings, sans-serif",
};

const char *apx_font(apx_project *p, int number, const xml *element)
{
    const int index = number < (int)COUNT_OF(fonts) ? number : 0;
    if (p->fonts_seen >> index & 1)
        return fonts[index];
    p->fonts_seen |= 1u << index;
    zone trial = zone_open_inside(p->z);
    const char *family = zone_keep_text(&trial, fonts[index], strcspn(fonts[index], ","));
    if (family &&
        !font_shape(&trial, &(resource_request){ RESOURCE_TEXT, .text = "", .font = family }, &p->recipe->access))
        apx_warn(p, xml_place(element), "the font \"%s\" is not installed, so another stands in for it", family);
    zone_close(&trial, trial.error.status == KILN_NO_MEMORY ? zone_first_error(p->z) : NULL);
    return fonts[index];
}

const char *apx_line(const apx_project *p, zone *trial, const xml *element, const char *plain_name)
{
    const xml *blob = xml_child(element, "textblob"), *plain = xml_child(element, plain_name);
    bytes text = { (const uint8_t *)(plain ? plain->text : ""), plain ? strlen(plain->text) : 0 };
    if (blob) {
        if (!apx_decode_base64(trial, blob->text, &text))
            return NULL;
        for (uint8_t *c = (uint8_t *)text.data; c < text.data + text.size; c++)
            *c = *c && strchr("\x81\x8d\x8f\x90\x9d", *c) ? ' ' : *c; /* the gaps in the code page */
        if (!text_convert(trial, text, "WINDOWS-1252", &text))
            return NULL;
    }
    char *line = zone_keep_text(p->keep, (const char *)text.data, text.size);
    for (char *c = line; c && *c; c++)
        *c = (unsigned char)*c < ' ' || *c == '\x7f' ? ' ' : *c;
    return line;
}

/* apEx measures text in 256ths of the page's width, cut to whole pixels. */
static double in_pixels(const apx_operator *op, int units)
{
    return floor(units * op->width / 256.0);
}

static const char *add_text(apx_project *p, const apx_operator *op, doc *parameters)
{
    zone *z = p->keep, trial = zone_open_inside(p->z);
    const xml *element = op->element;
    const char *font = apx_font(p, byte_of(p, element, "textfont", 1), element);
    const char *line = apx_line(p, &trial, element, "text");
    const bool bold = byte_of(p, element, "textbold", 0), italic = byte_of(p, element, "textitalic", 0);
    const double size = in_pixels(op, byte_of(p, element, "textsize", 48)) / op->height;
    const double spacing = in_pixels(op, byte_of(p, element, "textcharspacing", 64) - 64) / op->width;
    const int options = (bold ? TEXT_BOLD : 0) | (italic ? TEXT_ITALIC : 0) | (spacing != 0 ? TEXT_NO_LIGATURES : 0);
    apx_preload(p, &trial, (resource_request){ RESOURCE_TEXT, .text = line, .font = font, .options = options });
    const char *problem = apx_problem_in(p, &trial, "holds text that cannot be drawn");
    if (problem)
        return problem;

    doc settings = EMPTY_OBJECT;
    doc_add(z, &settings, "text", doc_of_text(line));
    doc_add(z, &settings, "font", doc_of_text(font));
    if (bold)
        doc_add(z, &settings, "bold", doc_of_bool(true));
    if (italic)
        doc_add(z, &settings, "italic", doc_of_bool(true));
    doc_add(z, &settings, "size", doc_of_number(MIN(size, 16)));
    doc_add(z, &settings, "spacing", doc_of_number(spacing));
    doc_add(z, &settings, "aspect", doc_of_number(CLAMP((double)op->width / op->height, 1 / 64.0, 64)));
    doc_add(z, &settings, "position", doc_of_number(0));
    doc_add(z, &settings, "align", doc_of_text("left"));
    doc_add(z, &settings, "anchor", doc_of_text("top"));
    doc_add(z, &settings, "wrap", doc_of_bool(false));
    add_picture(p, op, "text", settings, parameters);
    const double shift[2] = { byte_of(p, element, "textposx", 2), byte_of(p, element, "textposy", 98) };
    doc_add(z, parameters, "shift", doc_of_numbers(z, shift, 2));
    return NULL;
}

const char *apx_add_payload(apx_project *p, const apx_operator *op, doc *parameters)
{
    switch (op->filter.lookup) {
    case LOOKUP_SPLINES:
        return add_splines(p, op->element, parameters);
    case LOOKUP_IMAGE:
        return add_image(p, op, parameters);
    case LOOKUP_TEXT:
        return add_text(p, op, parameters);
    default:
        return NULL;
    }
}
