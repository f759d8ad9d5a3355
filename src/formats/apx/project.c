#include "formats/apx/project.h"

#include "base/c_locale.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { LONGEST_PLAIN_NAME = 40 };

void apx_warn(const apx_project *p, place where, const char *format, ...)
{
    if (!p->options || !p->options->warn || apx_failed(p))
        return;
    kiln_error warning;
    char message[sizeof warning.message];
    va_list arguments;
    va_start(arguments, format);
    c_vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    error_set(&warning, KILN_OK, where, "%s", message);
    p->options->warn(p->options->user, &warning);
}

int apx_integer(const apx_project *p, const xml *parent, const char *name, int otherwise)
{
    return xml_integer(p->z, xml_child(parent, name), otherwise);
}

double apx_half_of_bits(int bits)
{
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    const double size = exponent == 31 ? 0 : exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24);
    return bits & 0x8000 ? 0 - size : size;
}

double apx_half(const apx_project *p, const xml *element, double otherwise)
{
    return element ? apx_half_of_bits(xml_integer(p->z, element, 0)) : otherwise;
}

const xml *apx_numbered_child(const apx_project *p, const xml *parent, const char *name, int id)
{
    int position = 0;
    XML_FOR_EACH (child, parent, name)
        if (xml_integer_attribute(p->z, child, "id", position++) == id)
            return child;
    return NULL;
}

size_t *apx_table_find(const apx_table *table, const char *text)
{
    for (hash_probe probe = { .hash = hash_text(text) }; hash_index_next(&table->index, &probe);)
        if (same_text(table->rows.items[probe.position].text, text))
            return &table->rows.items[probe.position].number;
    return NULL;
}

bool apx_table_add(zone *z, apx_table *table, const char *text, size_t number)
{
    return apx_table_find(table, text) || (ARRAY_PUSH(z, &table->rows, (struct apx_row){ text, number }) &&
                                           hash_index_add(z, &table->index, hash_text(text), table->rows.count - 1));
}

const char *apx_unique_name(apx_project *p, apx_table *taken, const char *wanted)
{
    if (!wanted)
        return "";
    size_t *last_number = apx_table_find(taken, wanted);
    const char *name = zone_keep_text(p->keep, wanted, strlen(wanted));
    while (last_number && name && apx_table_find(taken, name))
        name = zone_format(p->keep, "%s-%zu", wanted, ++*last_number);
    return name && apx_table_add(p->z, taken, name, 1) ? name : "";
}

const char *apx_plain_name(const apx_project *p, const char *label)
{
    char plain[LONGEST_PLAIN_NAME + 1];
    size_t length = 0;
    for (const unsigned char *c = (const unsigned char *)label; *c && length < LONGEST_PLAIN_NAME; c++) {
        if (*c < 0x80 && isalnum(*c))
            plain[length++] = (char)(*c | 0x20); /* which keeps digits too */
        else if (length && plain[length - 1] != '_')
            plain[length++] = '_';
    }
    const char *name = zone_keep_text(p->z, plain, length - (length && plain[length - 1] == '_'));
    return name ? name : "";
}

const char *apx_add_operator(apx_project *p, const char *wanted, const char *operator, doc parameters, place where)
{
    const char *key = apx_unique_name(p, &p->keys, wanted);
    doc entry = doc_placed(EMPTY_OBJECT, where);
    doc_add(p->keep, &entry, "operator", doc_of_text(operator));
    if (parameters.count)
        doc_add(p->keep, &entry, "parameters", parameters);
    doc_add(p->keep, &p->operators, key, entry);
    return zone_format(p->keep, "#/operators/%s", key);
}
