#include "gl/program.h"

static const char desktop_preamble[] = "#version 330 core\n";
static const char es_preamble[] = "#version 300 es\n"
                                  "precision highp float;\n"
                                  "precision highp int;\n"
                                  "precision highp sampler2D;\n"
                                  "precision highp samplerCube;\n"
                                  "precision highp sampler2DShadow;\n";

const char gl_cover_vertex_source[] = "out vec2 cover_uv;\n"
                                      "void main() {\n"
                                      "    cover_uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;\n"
                                      "    gl_Position = vec4(cover_uv * 2.0 - 1.0, 0.0, 1.0);\n"
                                      "}\n";

static bool attach_stage(zone *z, GLuint program, GLenum stage, const char *const pieces[GL_PROGRAM_PIECES])
{
    const char *texts[1 + GL_PROGRAM_PIECES] = { epoxy_is_desktop_gl() ? desktop_preamble : es_preamble };
    int count = 1;
    for (int i = 0; i < GL_PROGRAM_PIECES && pieces[i]; i++)
        texts[count++] = pieces[i];

    const GLuint shader = glCreateShader(stage);
    GLint compiled = 0;
    char log[sizeof z->error.message] = "";
    glShaderSource(shader, count, texts, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return compiled || zone_fail(z, KILN_UNSUPPORTED, "the GL driver refused a shader: %s", log);
}

static bool link_program(zone *z, GLuint program, const gl_program_source *source)
{
    GLint linked = 0;
    char log[sizeof z->error.message] = "";
    if (source->captured_count)
        glTransformFeedbackVaryings(program, source->captured_count, source->captured, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return linked || zone_fail(z, KILN_UNSUPPORTED, "the GL driver refused to link a program: %s", log);
}

GLuint gl_program_build(zone *z, const gl_program_source *source)
{
    const GLuint program = glCreateProgram();
    if (attach_stage(z, program, GL_VERTEX_SHADER, source->vertex) &&
        attach_stage(z, program, GL_FRAGMENT_SHADER, source->fragment) && link_program(z, program, source))
        return program;
    glDeleteProgram(program);
    return 0;
}
