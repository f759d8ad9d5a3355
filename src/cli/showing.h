/* What `kiln render` and `kiln view` share: their options, and the scene they make of an input. */
#pragma once

#include "cli/command.h"
#include "gl/renderer.h"
#include "gl/swatch.h"

typedef struct showing {
    command *command;
    const char *path;
    gl_api api;
    int width, height;
    swatch_options swatch;
    bool is_swatch; /* as of the last load */
    render_look look;
    float zoom;
} showing;

/* clang-format off */
#define SHOWING_OPTIONS \
    { "animation", "INDEX|NAME", "The clip to show." }, \
    { "time", "SECONDS", "The moment in the clip." }, \
    { "yaw", "DEGREES", "The camera's angle around the scene; 0 is the front, 90 the right. Default: 30." }, \
    { "pitch", "DEGREES", "The camera's angle above the scene. Default: 18." }, \
    { "zoom", "FACTOR", "2 is twice as near. Default: 1, which fits the scene." }, \
    { "fov", "DEGREES", "The field of view across the shorter side. Default: 30." }, \
    { "light", "DEGREES", "Turn the lights to the right around the scene. Default: 0." }, \
    { "exposure", "STOPS", "1 doubles the light and -1 halves it. Default: 0." }, \
    { "background", "COLOR", "An even #rrggbb, or none for transparent. Default: a pale grey studio." }, \
    { "no-shadow", NULL, "Leave out the shadow on the ground." }, \
    { "antialias", "N", "Shade N x N points in each pixel, up to 4. Default: 3, or 2 above 768 x 768." }, \
    { "mesh", "NAME", "Show only this mesh of a recipe." }, \
    { "shape", "SHAPE", "What textures are shown on: sphere (default), cube or plane." }, \
    { "tile", "N", "Repeat the textures N times each way on that shape. Default: 1." }, \
    { "displace", "DEPTH", "The range of the height output on that shape, in tiles. Default: as the normals show." }, \
    { "output", "NAME", "Show only this output on that shape, as its colour." }, \
    { "texture-size", "N", "Bake a recipe's textures at this size. Default: its own, else 1024." }, \
    { "gl", "desktop|es", "Use OpenGL 3.3 or OpenGL ES 3.0. Default: the first that works." }
/* clang-format on */

/* Reads the options and finds the input. Prints the error and gives false if there is none such. */
bool showing_start(showing *s, command *c, int default_width, int default_height);

kiln_scene *showing_load(showing *s, kiln_error *error);

camera showing_camera(const showing *s); /* its angles only */
