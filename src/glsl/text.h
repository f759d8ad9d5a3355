/* The words of GLSL that 3.30 and ES 3.00 share. Nothing here gives NULL: once the zone has failed, text is empty. */
#pragma once

#include "formats/printer.h"
#include "recipe/recipe.h"

const char *glsl_format(zone *z, const char *format, ...) PRINTF_LIKE(2);
#define glsl_print(out, ...) print_text(out, glsl_format((out)->z, __VA_ARGS__))

const char *glsl_text_of(printer *out);

/* The shortest text that reads back as the same float. */
const char *glsl_number(zone *z, float number);
/* "float", or "vec2" to "vec4". */
const char *glsl_type(int lanes);
const char *glsl_numbers(zone *z, const float *lanes, int count);

/* Any text as letters, digits and single underscores between them. */
const char *glsl_word(zone *z, const char *text);
/* The prefix and that word. Unless the word is the text and starts with a letter, the number comes before it. */
const char *glsl_identifier(zone *z, const char *prefix, const char *text, size_t number);
/* Any text, made safe after "//". */
const char *glsl_comment(zone *z, const char *text);

const char *glsl_uniform_name(zone *z, const recipe_graph *graph, size_t parameter);
/* Declares the parameters that `uniforms` has bits for, as uniforms or as constants. */
void glsl_print_parameters(printer *out, const recipe_graph *graph, uint64_t uniforms, bool constant);

/* Prints the functions of shaders/instructions.glsl that the code calls. */
void glsl_print_library(printer *out, const char *code);
