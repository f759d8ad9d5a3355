#include "gl/viewer_state.h"

#include "base/maths.h"

#include <stdio.h>

#define FRAME_SECONDS (1 / 30.0f)

enum { MARGIN = 6, TIMELINE_HEIGHT = 14 }; /* dots */

static const char camera_help[] = "drag: orbit   right-drag: pan   wheel: zoom   f: reset the view\n";
static const char clip_help[] = "up, down: choose a clip   space: play or pause   left, right: step\n";
static const char window_help[] = "l: turn the light   r: reload   h: hide this help   q: quit";

static float duration(const viewer_state *s)
{
    return s->clip == KILN_REST ? 0 : kiln_clip_at(s->scene, (size_t)s->clip).duration;
}

static void seek(viewer_state *s, float time)
{
    s->time = CLAMP(time, 0, duration(s));
    s->playing = false;
    s->needs_pose = true;
}

bool viewer_is_animating(const viewer_state *s)
{
    return s->playing && duration(s) > 0;
}

void viewer_advance(viewer_state *s, float seconds)
{
    if (viewer_is_animating(s)) {
        s->time = fmodf(s->time + seconds, duration(s));
        s->needs_pose = true;
    }
}

/* The rest pose comes between the last clip and the first. */
static void choose_clip(viewer_state *s, int step)
{
    s->clip = floor_mod(s->clip + 1 + step, (int)kiln_clip_count(s->scene) + 1) - 1;
    s->time = 0;
    s->needs_framing = true;
}

static void zoom_by(viewer_state *s, float steps)
{
    const float zoom = s->zoom * maths_exp2(steps / 6);
    s->zoom = CLAMP(zoom, 0.05f, 50);
}

static void reset_view(viewer_state *s)
{
    s->view = s->home;
    s->zoom = 1;
    s->pan = glms_vec3_zero();
    s->needs_framing = true;
}

static void press_key(viewer_state *s, int key, bool shift)
{
    if (key == GLFW_KEY_ESCAPE)
        s->quits = true;
    else if (key == GLFW_KEY_UP || key == GLFW_KEY_DOWN)
        choose_clip(s, key == GLFW_KEY_UP ? -1 : 1);
    else if (key == GLFW_KEY_LEFT || key == GLFW_KEY_RIGHT)
        seek(s, s->time + (key == GLFW_KEY_LEFT ? -1 : 1) * (shift ? 10 : 1) * FRAME_SECONDS);
    else if (key == GLFW_KEY_HOME || key == GLFW_KEY_END)
        seek(s, key == GLFW_KEY_HOME ? 0 : duration(s));
}

/* Letters go by what was typed, not by where the key is, so that the help holds for every keyboard layout. */
static void type_letter(viewer_state *s, int letter)
{
    switch (letter) {
    case ' ':
        s->playing = !s->playing;
        break;
    case '+':
    case '=':
    case '-':
        zoom_by(s, letter == '-' ? -1 : 1);
        break;
    case 'f':
        reset_view(s);
        break;
    case 'l':
    case 'L':
        s->look.light_yaw += letter == 'l' ? 15 : -15;
        break;
    case 'r':
        s->needs_reload = true;
        break;
    case 'h':
    case '?':
        s->shows_help = !s->shows_help;
        break;
    case 'q':
        s->quits = true;
        break;
    default:
        break;
    }
}

static void drag_to(viewer_state *s, float x, float y)
{
    const float side = MIN(s->width, s->height), right = (x - s->pointer_x) / side, down = (y - s->pointer_y) / side;
    if (s->drag == DRAG_ORBIT) {
        s->view.yaw = fmodf(s->view.yaw - 240 * right, 360);
        s->view.pitch = CLAMP(s->view.pitch + 240 * down, -90, 90);
    } else if (s->drag == DRAG_PAN) {
        const float span = 2 * camera_spread(&s->view, 1).x * s->view.distance;
        const vec3s shift = { { -right * span, down * span, 0 } };
        s->pan = glms_vec3_add(s->pan, glms_mat3_mulv(camera_axes(s->view.yaw, s->view.pitch), shift));
    } else if (s->drag == DRAG_SCRUB) {
        const float margin = MARGIN * s->dot_size;
        seek(s, duration(s) * (x - margin) / MAX(s->width - 2 * margin, 1));
    }
    s->pointer_x = x;
    s->pointer_y = y;
}

static void start_drag(viewer_state *s, const window_event *event)
{
    const bool on_timeline = duration(s) > 0 && event->y >= s->height - (TIMELINE_HEIGHT + MARGIN) * s->dot_size;
    s->drag = event->code != GLFW_MOUSE_BUTTON_LEFT || event->shift ? DRAG_PAN : on_timeline ? DRAG_SCRUB : DRAG_ORBIT;
    s->pointer_x = event->x;
    s->pointer_y = event->y;
    drag_to(s, event->x, event->y);
}

void viewer_handle(void *state, const window_event *event)
{
    viewer_state *s = state;
    s->needs_drawing |= event->kind != WINDOW_MOVE || s->drag != DRAG_NONE;
    switch (event->kind) {
    case WINDOW_KEY:
        press_key(s, event->code, event->shift);
        break;
    case WINDOW_LETTER:
        type_letter(s, event->code);
        break;
    case WINDOW_PRESS:
        start_drag(s, event);
        break;
    case WINDOW_RELEASE:
        s->drag = DRAG_NONE;
        break;
    case WINDOW_MOVE:
        drag_to(s, event->x, event->y);
        break;
    case WINDOW_SCROLL:
        zoom_by(s, event->scrolled);
        break;
    case WINDOW_EXPOSE:
        break;
    }
}

void viewer_status(const viewer_state *s, char *text, size_t size)
{
    size_t triangles = 0;
    for (size_t i = 0; i < s->scene->parts.count; i++)
        triangles += s->scene->parts.items[i].primitive->index_count / 3;

    char clip[160] = "";
    const size_t clip_count = kiln_clip_count(s->scene);
    if (s->clip != KILN_REST) {
        const char *name = kiln_clip_at(s->scene, (size_t)s->clip).name;
        snprintf(clip, sizeof clip, " | %.60s (%d of %zu) | %.2f / %.2f s%s", *name ? name : "clip", s->clip + 1,
                 clip_count, s->time, duration(s), s->playing ? "" : " paused");
    } else if (clip_count) {
        snprintf(clip, sizeof clip, " | rest pose");
    }
    snprintf(text, size, "%.60s%s | %zu triangle%s%s", s->name, s->problem.status ? " (cannot reload)" : "", triangles,
             triangles == 1 ? "" : "s", clip);
}

static void paint_timeline(const viewer_state *s, overlay *o, overlay_color track)
{
    const overlay_color played = { 232, 110, 40, 255 };
    const int width = o->width - 2 * MARGIN, y = o->height - MARGIN - TIMELINE_HEIGHT / 2;
    const int done = (int)(width * s->time / duration(s));
    overlay_box(o, MARGIN, y, width, 3, track);
    overlay_box(o, MARGIN, y, done, 3, played);
    overlay_box(o, MARGIN + done - 2, y - 3, 4, 9, played);
}

static void describe_problem(const kiln_error *problem, char *text, size_t size)
{
    char line[32] = "";
    if (problem->line)
        snprintf(line, sizeof line, "line %d: ", problem->line);
    snprintf(text, size, "%s%s%s%s\nThis is the last version that loaded.", line, problem->node,
             *problem->node ? ": " : "", problem->message);
}

void viewer_paint(const viewer_state *s, overlay *o)
{
    const overlay_color dark = { 22, 24, 28, 200 }, red = { 150, 24, 24, 240 };
    char text[sizeof s->problem + 128];
    viewer_status(s, text, sizeof text);
    overlay_panel(o, MARGIN, MARGIN, text, dark);
    if (s->problem.status) {
        const int y = MARGIN + overlay_panel_height(o, MARGIN, text) + 2;
        describe_problem(&s->problem, text, sizeof text);
        overlay_panel(o, MARGIN, y, text, red);
    }

    snprintf(text, sizeof text, "%s%s%s", camera_help, kiln_clip_count(s->scene) ? clip_help : "", window_help);
    const char *help = s->shows_help ? text : "h: help";
    const int bottom = o->height - MARGIN - (duration(s) > 0 ? TIMELINE_HEIGHT : 0);
    overlay_panel(o, MARGIN, bottom - overlay_panel_height(o, MARGIN, help), help, dark);
    if (duration(s) > 0)
        paint_timeline(s, o, dark);
}
