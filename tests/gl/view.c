/* kiln view on a virtual X server of its own, driven by real input events. The tests run in order, on one window. */
#include "formats/file.h"
#include "support/gl_rig.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { WIDTH = 440, HEIGHT = 320, PATIENCE = 1200 /* pauses */ };

static pid_t server, viewer;

static pid_t start_command(const char *command)
{
    const char *line = text_of("cd '%s' && exec %s", scratch_path(""), command);
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execl("/bin/sh", "sh", "-c", line, (char *)NULL);
        _exit(127);
    }
    return child;
}

#define EVENTUALLY(condition)                                                                                          \
    for (int pauses = 0; !(condition); pauses++) {                                                                     \
        require(pauses < PATIENCE, "never true: %s; the title is \"%s\"", #condition, title());                        \
        nanosleep(&(struct timespec){ .tv_nsec = 30000000 }, NULL);                                                    \
    }

static const char *title(void)
{
    return run_command("xdotool search --name triangle getwindowname").out;
}

static void input(const char *actions)
{
    assert_int_equal(run_command(text_of("xdotool %s", actions)).status, 0);
}

/* Xvfb keeps the screen in an XWD file, which ends with the pixels as blue, green, red and a spare byte. */
static picture screenshot(zone *z)
{
    bytes file;
    assert_true(file_read(z, scratch_path("Xvfb_screen0"), &file));
    uint8_t *pixels = (uint8_t *)file.data + file.size - 4 * WIDTH * HEIGHT;
    for (uint8_t *p = pixels; p < pixels + 4 * WIDTH * HEIGHT; p += 4)
        memcpy(p, (uint8_t[]){ p[2], p[1], p[0] }, 3);
    return (picture){ WIDTH, HEIGHT, 4, KILN_U8, 4 * WIDTH, pixels };
}

static red_patch card(void)
{
    zone z = zone_open(NULL, NULL);
    const picture screen = screenshot(&z);
    const red_patch found = rig_find_red(&screen);
    zone_close(&z, NULL);
    return found;
}

typedef enum panel { NO_PANEL, DARK_PANEL, RED_PANEL } panel;

/* In the padding at the panels' left, where no letter reaches. */
static panel panel_at(int y)
{
    zone z = zone_open(NULL, NULL);
    const picture screen = screenshot(&z);
    const uint8_t *pixel = (const uint8_t *)picture_row(&screen, y) + 4 * 7;
    const panel found = pixel[1] > 150 ? NO_PANEL : pixel[0] > 120 ? RED_PANEL : DARK_PANEL;
    zone_close(&z, NULL);
    return found;
}

static bool is_about(double value, double expected)
{
    return fabs(value / expected - 1) < 0.05;
}

TEST(it_opens_with_status_and_help)
{
    server = start_command(text_of(
        "Xvfb -displayfd 3 -screen 0 %dx%dx24 -fbdir . -nolisten tcp -noreset 3>display 2>/dev/null", WIDTH, HEIGHT));
    EVENTUALLY(strchr(run_command("cat display").out, '\n'));
    setenv("DISPLAY", text_of(":%d", atoi(run_command("cat display").out)), 1);

    /* The driver leaks, and is unloaded before a leak checker could tell that it was the driver. */
    setenv("LSAN_OPTIONS", "detect_leaks=0", 1);
    viewer =
        start_command(text_of("'%s/kiln' view card.gltf --size %dx%d --time 0 --yaw 0 --pitch 0 --fov 4 --zoom 0.6 "
                              "--antialias 1 --no-shadow 2>log",
                              KILN_BUILD_DIR, WIDTH, HEIGHT));
    EVENTUALLY(strstr(title(), "card.gltf | 2 triangles | slide (1 of 2) | 0.00 / 2.00 s paused"));
    EVENTUALLY(panel_at(12) == DARK_PANEL && panel_at(HEIGHT - 50) == DARK_PANEL);
    input("mousemove 220 100 key h");
    EVENTUALLY(panel_at(HEIGHT - 50) == NO_PANEL);
}

TEST(clips_are_scrubbed_played_and_chosen)
{
    assert_true(card().x < 0.4);
    input(text_of("mousemove 50 %d mousedown 1 mousemove %d 200 mouseup 1", HEIGHT - 12, WIDTH / 2));
    EVENTUALLY(strstr(title(), "1.00 / 2.00 s paused") && is_about(card().x, 0.5));
    input("key Right Right Right");
    EVENTUALLY(strstr(title(), "1.10 / 2.00 s"));
    input("key space");
    EVENTUALLY(card().x > 0.6 && !strstr(title(), "paused"));
    input("key Down End");
    EVENTUALLY(strstr(title(), "rise (2 of 2) | 1.00 / 1.00 s paused") && card().y < 0.4);
    input("key Down");
    EVENTUALLY(strstr(title(), "rest pose") && is_about(card().y, 0.5));
}

TEST(the_mouse_orbits_zooms_and_pans)
{
    const double area = card().area;
    input("mousemove 200 160 mousedown 1 mousemove 280 160 mouseup 1"); /* 60 degrees */
    EVENTUALLY(is_about(card().area, area / 2));
    input("click --repeat 3 --delay 1 5"); /* half an octave out */
    EVENTUALLY(is_about(card().area, area / 4));
    input("mousedown 3 mousemove 170 160 mouseup 3");
    EVENTUALLY(is_about(card().x, 0.25));
    input("key f"); /* which also undoes --zoom */
    EVENTUALLY(is_about(card().area, area / 0.36) && is_about(card().x, 0.5));
}

TEST(a_broken_save_keeps_the_last_scene)
{
    const double area = card().area;
    scratch_write("card.gltf", "{\n\"asset\": oops");
    EVENTUALLY(strstr(title(), "cannot reload") && panel_at(30) == RED_PANEL);
    assert_true(is_about(card().area, area));
    assert_contains(run_command("cat log").out, "card.gltf:2:");

    rig_write_card();
    EVENTUALLY(!strstr(title(), "cannot reload") && panel_at(30) == NO_PANEL);
    rig_write_card_data(0.5f);
    EVENTUALLY(is_about(card().area, area / 2));
}

TEST(q_quits)
{
    int status = -1;
    input("key q");
    EVENTUALLY(waitpid(viewer, &status, WNOHANG) == viewer);
    assert_int_equal(status, 0);
}

TEST(it_says_what_is_missing)
{
    const command_result no_display = run_command("env -u DISPLAY -u WAYLAND_DISPLAY kiln view card.gltf");
    assert_contains(no_display.err, "use \"kiln render\"");
    assert_int_equal(no_display.status, 1);
    const command_result no_driver = run_command("mkdir hidden; (cd hidden; touch libGL.so.1 libOpenGL.so.0 "
                                                 "libGLESv2.so.2); LD_LIBRARY_PATH=hidden kiln view card.gltf");
    assert_contains(no_driver.err, "Install Mesa");
    assert_int_equal(no_driver.status, 1);
}

int main(void)
{
    if (run_command("command -v Xvfb && command -v xdotool").status != 0 || !rig_has_driver())
        return EXIT_SKIPPED;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_opens_with_status_and_help),
        cmocka_unit_test(clips_are_scrubbed_played_and_chosen),
        cmocka_unit_test(the_mouse_orbits_zooms_and_pans),
        cmocka_unit_test(a_broken_save_keeps_the_last_scene),
        cmocka_unit_test(q_quits),
        cmocka_unit_test(it_says_what_is_missing),
    };
    unsetenv("DISPLAY"); /* no event may reach the desktop of whoever runs this */
    rig_write_card();
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    if (server > 0 && kill(server, SIGTERM) == 0)
        waitpid(server, NULL, 0);
    return failures;
}
