#include "glsl/text.h"

#include "base/c_locale.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { LONGEST_WORD = 48, LONGEST_COMMENT = 200 };

extern const char glsl_instructions[];

const char *glsl_format(zone *z, const char *format, ...)
{
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    const size_t size = (size_t)c_vsnprintf(NULL, 0, format, arguments) + 1;
    char *text = zone_failed(z) ? NULL : zone_keep(z, size, 1);
    if (text)
        c_vsnprintf(text, size, format, again);
    va_end(again);
    va_end(arguments);
    return text ? text : "";
}

const char *glsl_text_of(printer *out)
{
    if (!ARRAY_PUSH(out->z, &out->text, '\0'))
        return "";
    out->text.count--;
    return out->text.items;
}

const char *glsl_number(zone *z, float number)
{
    if (!isfinite(number))
        return glsl_format(z, "uintBitsToFloat(0x%xu)", float_bits(number));
    char text[32];
    const host_locale host = c_locale_enter();
    for (int digits = 6; digits <= 9; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        /* Compilers read a literal either straight to a float or by way of a double. */
        if (strtof(text, NULL) == number && (float)strtod(text, NULL) == number)
            break;
    }
    c_locale_leave(host);
    return glsl_format(z, "%s%s", text, strpbrk(text, ".e") ? "" : ".0");
}

const char *glsl_type(int lanes)
{
    static const char *const names[] = { "float", "vec2", "vec3", "vec4" };
    return names[lanes - 1];
}

const char *glsl_numbers(zone *z, const float *lanes, int count)
{
    const char *list = glsl_number(z, lanes[0]);
    bool alike = true;
    for (int i = 1; i < count; i++)
        alike &= lanes[i] == lanes[0];
    for (int i = 1; i < count && !alike; i++)
        list = glsl_format(z, "%s, %s", list, glsl_number(z, lanes[i]));
    return count == 1 ? list : glsl_format(z, "%s(%s)", glsl_type(count), list);
}

static bool is_alphanumeric(char c)
{
    return ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || (c >= '0' && c <= '9');
}

const char *glsl_word(zone *z, const char *text)
{
    char word[LONGEST_WORD];
    int length = 0;
    for (; *text && length < LONGEST_WORD; text++) {
        if (is_alphanumeric(*text))
            word[length++] = *text;
        else if (length && word[length - 1] != '_')
            word[length++] = '_';
    }
    return length ? glsl_format(z, "%.*s", length - (word[length - 1] == '_'), word) : "x";
}

const char *glsl_identifier(zone *z, const char *prefix, const char *text, size_t number)
{
    const char *word = glsl_word(z, text);
    return same_text(word, text) && word[0] > '9' ? glsl_format(z, "%s%s", prefix, word)
                                                  : glsl_format(z, "%s%zu_%s", prefix, number, word);
}

const char *glsl_comment(zone *z, const char *text)
{
    char plain[LONGEST_COMMENT];
    int length = 0;
    for (; text[length] && length < LONGEST_COMMENT; length++)
        plain[length] = text[length] >= ' ' && text[length] <= '~' && text[length] != '\\' ? text[length] : '?';
    return length ? glsl_format(z, "%.*s", length, plain) : "";
}

const char *glsl_uniform_name(zone *z, const recipe_graph *graph, size_t parameter)
{
    return glsl_identifier(z, "u_", graph->parameters.items[parameter].def.name, parameter);
}

void glsl_print_parameters(printer *out, const recipe_graph *graph, uint64_t uniforms, bool constant)
{
    for (size_t i = 0; i < IR_MAX_UNIFORMS; i++) {
        if (!(uniforms >> i & 1))
            continue;
        const declared_parameter *p = &graph->parameters.items[i];
        const char *type = glsl_type(p->lanes), *name = glsl_uniform_name(out->z, graph, i);
        if (constant)
            glsl_print(out, "const %s %s = %s;", type, name, glsl_numbers(out->z, p->def.initial, p->lanes));
        else
            glsl_print(out, "uniform %s %s;", type, name);
        if (constant && p->def.help)
            glsl_print(out, " // %s", glsl_comment(out->z, p->def.help));
        print_text(out, "\n");
    }
}

/* ---- The library ---- */

typedef struct paragraph {
    const char *text, *name;
    bool needed;
} paragraph;

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (is_alphanumeric(text[length]) || text[length] == '_')
        length++;
    return length;
}

static bool mentions(const char *text, const char *name)
{
    for (const char *found = text; (found = strstr(found, name)); found++)
        if (word_length(found) == strlen(name) && (found == text || !word_length(found - 1)))
            return true;
    return false;
}

/* The first k_ name that is not merely the type a function gives. */
static const char *name_defined_in(zone *z, const char *text)
{
    const char *name = strstr(text, " k_");
    return name ? glsl_format(z, "%.*s", (int)word_length(name + 1), name + 1) : "";
}

void glsl_print_library(printer *out, const char *code)
{
    zone *z = out->z;
    ARRAY(paragraph) library = { 0 };
    for (const char *start = strstr(glsl_instructions, "\n\n"), *end; start; start = end) {
        end = strstr(start += 2, "\n\n");
        const char *text = glsl_format(z, "%.*s", (int)(end ? (size_t)(end - start) : strlen(start) - 1), start);
        if (!ARRAY_PUSH(z, &library, (paragraph){ text, name_defined_in(z, text) }) || zone_failed(z))
            return;
    }
    for (size_t i = library.count; i-- > 0;) {
        paragraph *p = &library.items[i];
        p->needed = mentions(code, p->name);
        for (size_t later = i + 1; later < library.count && !p->needed; later++)
            p->needed = library.items[later].needed && mentions(library.items[later].text, p->name);
    }
    for (size_t i = 0; i < library.count; i++)
        if (library.items[i].needed)
            glsl_print(out, "%s\n\n", library.items[i].text);
}
