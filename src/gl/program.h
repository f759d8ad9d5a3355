/* Compiles GLSL that is written once for OpenGL 3.3 and OpenGL ES 3.0. */
#pragma once

#include "gl/context.h"

enum { GL_PROGRAM_PIECES = 6 };

/* Each stage is its pieces in order, up to the first NULL, after the version line and high default precisions. */
typedef struct gl_program_source {
    const char *vertex[GL_PROGRAM_PIECES], *fragment[GL_PROGRAM_PIECES];
    const char *const *captured; /* vertex outputs for transform feedback, interleaved */
    int captured_count;
} gl_program_source;

/* Gives 0 once the zone has the driver's log. */
GLuint gl_program_build(zone *z, const gl_program_source *source);

/* A vertex stage for gl_draw_cover. It gives `in vec2 cover_uv`, from 0 to 1 across the viewport. */
extern const char gl_cover_vertex_source[];

/* Runs the current program on every pixel of the viewport. Some vertex array must be bound. */
static inline void gl_draw_cover(void)
{
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* Set a uniform of the program, which must be current. One that the shaders do not use is ignored. */
static inline void gl_set_int(GLuint program, const char *name, int value)
{
    glUniform1i(glGetUniformLocation(program, name), value);
}

static inline void gl_set_float(GLuint program, const char *name, float value)
{
    glUniform1f(glGetUniformLocation(program, name), value);
}

static inline void gl_set_vec2(GLuint program, const char *name, float x, float y)
{
    glUniform2f(glGetUniformLocation(program, name), x, y);
}

static inline void gl_set_vec3(GLuint program, const char *name, const float *values)
{
    glUniform3fv(glGetUniformLocation(program, name), 1, values);
}

static inline void gl_set_vec4(GLuint program, const char *name, const float *values)
{
    glUniform4fv(glGetUniformLocation(program, name), 1, values);
}

static inline void gl_set_mat3(GLuint program, const char *name, const void *columns)
{
    glUniformMatrix3fv(glGetUniformLocation(program, name), 1, GL_FALSE, columns);
}

static inline void gl_set_mat4(GLuint program, const char *name, const void *columns)
{
    glUniformMatrix4fv(glGetUniformLocation(program, name), 1, GL_FALSE, columns);
}
