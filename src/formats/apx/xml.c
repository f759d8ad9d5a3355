#include "formats/apx/xml.h"

#include "base/array.h"
#include "base/text.h"
#include "formats/code_page.h"
#include "formats/encoding.h"

#include <expat.h>
#include <stdlib.h>

#define SPACE " \t\r\n"

typedef struct reader {
    zone *z;
    XML_Parser parser;
    xml document, *open;
    ARRAY(char) text; /* since the last tag */
    bool doubtful;    /* of its code page */
} reader;

static place current_place(const reader *r)
{
    return (place){ (int)XML_GetCurrentLineNumber(r->parser), (int)XML_GetCurrentColumnNumber(r->parser) + 1, NULL };
}

static void stop_on_failure(reader *r)
{
    if (zone_failed(r->z))
        XML_StopParser(r->parser, XML_FALSE);
}

static void open_element(void *user, const char *name, const char **attributes)
{
    reader *r = user;
    zone *z = r->z;
    xml *element = zone_failed(z) ? NULL : ZONE_KEEP(z, xml, 1), *parent = r->open;
    if (element) {
        const place where = current_place(r);
        const size_t count = (size_t)XML_GetSpecifiedAttributeCount(r->parser);
        *element = (xml){ zone_keep_text(z, name, strlen(name)),
                          "",
                          count ? ZONE_KEEP(z, const char *, count + 1) : NULL,
                          parent,
                          .line = where.line,
                          .column = where.column };
        for (size_t i = 0; element->attributes && i < count; i++)
            element->attributes[i] = zone_keep_text(z, attributes[i], strlen(attributes[i]));
        *(parent->last_child ? &parent->last_child->next : &parent->first_child) = element;
        r->open = parent->last_child = element;
        r->text.count = 0;
    }
    stop_on_failure(r);
}

static bool is_remark(const xml *element)
{
    return same_text(element->name, "Title") || same_text(element->name, "Group");
}

static void close_element(void *user, const char *name)
{
    reader *r = user;
    (void)name;
    if (zone_failed(r->z))
        return;
    if (!r->open->first_child && r->text.count)
        r->open->text = zone_keep_text(r->z, r->text.items, r->text.count);
    if (r->doubtful && r->open->text && !is_remark(r->open))
        code_page_check_text(r->z, r->open->text, xml_place(r->open));
    r->open = r->open->parent;
    stop_on_failure(r);
}

static void add_text(void *user, const char *text, int length)
{
    reader *r = user;
    if (!r->open->first_child && ARRAY_RESERVE(r->z, &r->text, r->text.count + (size_t)length) && r->text.items) {
        memcpy(r->text.items + r->text.count, text, (size_t)length);
        r->text.count += (size_t)length;
    }
    stop_on_failure(r);
}

static void refuse_entity(void *user, const char *name, int is_parameter)
{
    reader *r = user;
    (void)is_parameter;
    zone_fail_at(r->z, KILN_BAD_INPUT, current_place(r),
                 "kiln does not expand XML entities such as \"%.60s\"; write their text out and remove the DOCTYPE",
                 name);
    stop_on_failure(r);
}

static void refuse_declared_entity(void *user, const char *name, int is_parameter, const char *value, int length,
                                   const char *base, const char *system, const char *public, const char *notation)
{
    (void)value, (void)length, (void)base, (void)system, (void)public, (void)notation;
    refuse_entity(user, name, is_parameter);
}

static void fail_to_parse(reader *r)
{
    const enum XML_Error code = XML_GetErrorCode(r->parser);
    const bool ends_early = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN ||
                            code == XML_ERROR_PARTIAL_CHAR || code == XML_ERROR_UNCLOSED_CDATA_SECTION;
    if (code == XML_ERROR_NO_MEMORY)
        zone_fail(r->z, KILN_NO_MEMORY, "out of memory while reading XML");
    else if (ends_early && r->open->name)
        zone_fail_at(r->z, KILN_BAD_INPUT, current_place(r),
                     "the file is cut short: the <%.60s> of line %d never closes; save or copy it again", r->open->name,
                     r->open->line);
    else
        zone_fail_at(r->z, KILN_BAD_INPUT, current_place(r), "malformed XML: %s%s", XML_ErrorString(code),
                     ends_early ? "; the file is cut short" : "");
}

/* The encoding that a declaration in ASCII names, unless it is a form of Unicode, which the bytes tell better. */
static const char *legacy_encoding_of(zone *z, bytes file)
{
    char *head = zone_keep_text(z, (const char *)file.data, MIN(file.size, 256)), *name;
    if (!head || !text_after(head, "<?xml"))
        return NULL;
    head[strcspn(head, ">")] = 0;
    if (!(name = strstr(head, "encoding")))
        return NULL;
    name += strlen("encoding");
    name += strspn(name, SPACE "='\"");
    name[strcspn(name, SPACE "/'\"")] = 0;
    return *name && !starts_with_letters(name, "UTF") ? name : NULL;
}

const xml *xml_read(zone *z, bytes file)
{
    if (file.size > MIN(z->limits.file_size, INT32_MAX / 3)) {
        zone_fail(z, KILN_OVER_LIMIT, "%zu bytes of XML are more than the \"file_size\" limit", file.size);
        return NULL;
    }
    const char *encoding = legacy_encoding_of(z, file);
    bool doubtful;
    if ((encoding && !text_convert(z, file, encoding, &file)) || !text_decode(z, file, &file) ||
        !code_page_guess(z, &file, &doubtful))
        return NULL;
    reader r = { z, XML_ParserCreate("UTF-8"), .doubtful = doubtful };
    if (!r.parser) {
        zone_fail(z, KILN_NO_MEMORY, "out of memory while reading XML");
        return NULL;
    }
    r.open = &r.document;
    XML_SetUserData(r.parser, &r);
    XML_SetElementHandler(r.parser, open_element, close_element);
    XML_SetCharacterDataHandler(r.parser, add_text);
    XML_SetEntityDeclHandler(r.parser, refuse_declared_entity);
    XML_SetSkippedEntityHandler(r.parser, refuse_entity);
    if (XML_Parse(r.parser, (const char *)file.data, (int)file.size, XML_TRUE) != XML_STATUS_OK)
        fail_to_parse(&r);
    XML_ParserFree(r.parser);
    zone_free(z, r.text.items);
    xml *root = zone_failed(z) ? NULL : r.document.first_child;
    if (root)
        root->parent = NULL;
    return root;
}

const xml *xml_find(const xml *first, const char *name)
{
    while (first && !same_text(first->name, name))
        first = first->next;
    return first;
}

const xml *xml_child(const xml *parent, const char *name)
{
    return parent ? xml_find(parent->first_child, name) : NULL;
}

const char *xml_attribute(const xml *element, const char *name)
{
    for (const char **pair = element ? element->attributes : NULL; pair && *pair; pair += 2)
        if (same_text(pair[0], name))
            return pair[1];
    return NULL;
}

const char *xml_trimmed(zone *z, const xml *element)
{
    const char *text = element ? element->text + strspn(element->text, SPACE) : "";
    size_t length = strlen(text);
    while (length && strchr(SPACE, text[length - 1]))
        length--;
    text = text[length] ? zone_keep_text(z, text, length) : text;
    return text ? text : "";
}

const char *xml_word(zone *z, const xml *parent, const char *name)
{
    return xml_trimmed(z, xml_child(parent, name));
}

static int integer_in(zone *z, const xml *element, const char *text, int otherwise)
{
    if (!text || !text[strspn(text, SPACE)])
        return otherwise;
    char *end;
    const long long number = strtoll(text, &end, 10);
    if (!end[strspn(end, SPACE)] && number >= INT32_MIN && number <= INT32_MAX)
        return (int)number;
    zone_fail_at(z, KILN_BAD_INPUT, xml_place(element), "<%.60s> takes a whole number of 32 bits, not \"%.60s\"",
                 element->name, text);
    return otherwise;
}

int xml_integer(zone *z, const xml *element, int otherwise)
{
    return element ? integer_in(z, element, element->text, otherwise) : otherwise;
}

int xml_integer_attribute(zone *z, const xml *element, const char *name, int otherwise)
{
    return element ? integer_in(z, element, xml_attribute(element, name), otherwise) : otherwise;
}
