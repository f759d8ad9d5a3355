/* Draws a scene with glTF's metallic-roughness shading, in a studio, on OpenGL 3.3 or OpenGL ES 3.0.
 *
 * Every call needs the context that was current at renderer_create. Errors go to the renderer's zone, which is the
 * caller's and must outlive it; after one, only renderer_destroy may be called. */
#pragma once

#include "gl/camera.h"
#include "gl/context.h"

enum { RENDER_MOST_SAMPLES = 4 };

/* Start from render_default_look. */
typedef struct render_look {
    int samples;                          /* shades samples x samples points in each pixel */
    float exposure;                       /* multiplies all light before the tone curve */
    float key_strength, ambient_strength; /* 1 is the studio as it is built */
    float light_yaw;                      /* degrees that the studio is turned from its place around the camera */
    float backdrop[4];                    /* linear; alpha is 1, or 0 for none */
    float vignette;                       /* how much darker the backdrop is in the corners */
    bool ground_shadow;
    bool even_border; /* fades the shadow before the edge, so that a page can continue the backdrop */
} render_look;

render_look render_default_look(void);

typedef struct renderer renderer;

renderer *renderer_create(zone *z);
void renderer_destroy(renderer *r); /* accepts NULL */

/* Uploads a scene in place of the last. It must stay until it is replaced or the renderer is destroyed. A failure
 * here goes to *error alone and leaves the last scene in place. */
bool renderer_set_scene(renderer *r, const kiln_scene *scene, kiln_error *error);

/* Once after the scene is set, and after each change to the pose. */
bool renderer_set_pose(renderer *r, const kiln_pose *pose, stage where);

/* Fills a framebuffer (0 for a window's) with sRGB and straight alpha, and leaves it bound. */
bool renderer_draw(renderer *r, const camera *view, const render_look *look, GLuint framebuffer, int width, int height);

/* Draws into the caller's picture, which is RGB or RGBA of KILN_U8. */
bool renderer_draw_picture(renderer *r, const camera *view, const render_look *look, const picture *target);
