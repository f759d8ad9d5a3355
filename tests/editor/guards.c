/* Whom the editor's server answers, and which files it will touch. */
#include "support/editing.h"

#define RECIPE "{\"operators\": {\"a\": {\"operator\": \"perlin\"}}, \"outputs\": {\"base_color\": \"#/operators/a\"}}"

static server s;

static int status_of(const char *method, const char *path, const char *headers)
{
    return receive(send_raw(&s, text_of("%s %s HTTP/1.1\r\n%sConnection: close\r\n\r\n", method, path, headers)))
        .status;
}

static const char *own_host(void)
{
    return text_of("Host: 127.0.0.1:%d\r\n", s.port);
}

TEST(it_listens_on_loopback_alone)
{
    const command_result listening = run_command(text_of(
        "cat /proc/net/tcp /proc/net/tcp6 2>/dev/null | awk '$4 == \"0A\" && $2 ~ /:%04X$/ { print $2 }'", s.port));
    assert_string_equal(listening.out, text_of("0100007F:%04X\n", s.port));
}

TEST(every_request_needs_this_run_s_token)
{
    const server other = server_start(NULL);
    server_stop(&other);
    assert_int_equal(strlen(s.token), 32);
    const char *wrong[] = { "/",
                            "/index.html",
                            "/editor.js",
                            "/api/session",
                            text_of("/%s/", other.token),
                            text_of("/%.31s/", s.token),
                            text_of("/%sx/", s.token),
                            text_of("/?%s", s.token) };
    for (size_t i = 0; i < COUNT_OF(wrong); i++) {
        assert_int_equal(status_of("GET", wrong[i], own_host()), 403);
        assert_int_equal(status_of("POST", wrong[i], own_host()), 403);
    }
    assert_int_equal(get(&s, "/").status, 200);
    assert_contains(get(&s, "").head, text_of("Location: /%s/\r\n", s.token));
}

TEST(host_and_origin_must_be_its_own)
{
    const char *page = text_of("/%s/", s.token);
    const char *refused[] = {
        "",
        "Host: 127.0.0.1\r\n",
        text_of("Host: kiln.invalid:%d\r\n", s.port),
        text_of("Host: 127.0.0.1:%d.invalid\r\n", s.port),
        text_of("%sOrigin: null\r\n", own_host()),
        text_of("%sOrigin: http://kiln.invalid\r\n", own_host()),
        text_of("%sOrigin: http://127.0.0.1:%d\r\n", own_host(), s.port + 1),
        text_of("%sOrigin: https://127.0.0.1:%d\r\n", own_host(), s.port),
    };
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_in_range(status_of("GET", page, refused[i]), 400, 403);
    assert_int_equal(
        status_of("GET", page, text_of("Host: localhost:%d\r\nOrigin: http://localhost:%d\r\n", s.port, s.port)), 200);
    assert_int_equal(status_of("DELETE", page, own_host()), 405);
}

TEST(requests_are_bounded)
{
    const char *route = text_of("/%s/api/check", s.token);
    assert_int_equal(status_of("POST", route, text_of("%sContent-Length: %d\r\n", own_host(), (32 << 20) + 1)), 413);
    assert_int_equal(status_of("POST", route, text_of("%sTransfer-Encoding: chunked\r\n", own_host())), 411);
    assert_refused(post(&s, "bake", "{s:s, s:i}", "text", RECIPE, "size", 100000), "request");
    assert_refused(
        post(&s, "thumbnails", "{s:s, s:i, s:[{s:s}]}", "text", RECIPE, "size", 4096, "targets", "node", "a"),
        "request");
}

TEST(malformed_requests_are_refused)
{
    static const char *const routes[] = { "open",       "save",  "version",     "export",      "check",         "bake",
                                          "thumbnails", "build", "drafts/keep", "drafts/read", "drafts/discard" };
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        assert_refused(post(&s, routes[i], "{}"), "request");
        assert_refused(post(&s, routes[i], "[]"), "request");
        assert_refused(post(&s, routes[i], "{s:i, s:[], s:b, s:s}", "text", 1, "path", "id", 1, "size", "large"),
                       "request");
    }
    assert_refused(post(&s, "open", "{s:s#}", "path", "a.oll\0b", 7), "request");
    assert_refused(post(&s, "nothing", "{}"), "missing");
}

TEST(the_page_may_load_only_its_own_files)
{
    const reply page = get(&s, "/");
    assert_contains(page.head, "Content-Security-Policy: default-src 'none'; script-src 'self';");
    assert_contains(page.head, "frame-ancestors 'none'");
    assert_contains(page.head, "Referrer-Policy: no-referrer");
    assert_contains(get(&s, "/editor.js").head, "text/javascript");
    /* The build folder, just above the page's, has this file. */
    assert_refused(get(&s, "/../CMakeCache.txt"), "missing");
    assert_refused(get(&s, "/%2e%2e/CMakeCache.txt"), "missing");
    assert_refused(get(&s, "/gallery/../banner"), "missing");
}

TEST(no_path_leads_out_of_the_folder)
{
    scratch_write("outside/secret.oll", RECIPE);
    scratch_write("work-beside/secret.oll", RECIPE);
    shell("ln -s ../outside work/door && ln -s ../outside/secret.oll work/link.oll && ln -s ../outside/new.oll "
          "work/loose.oll"
          " && ln -s ../work-beside work/beside && mkdir work/maps && ln -s ../../outside/secret.oll "
          "work/maps/base_color.png");
    const char *paths[] = {
        "../outside/secret.oll", scratch_path("outside/secret.oll"), "door/secret.oll",  "link.oll", "loose.oll",
        "door/new/new.oll",      "new/../../outside/new.oll",        "beside/secret.oll"
    };
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        assert_refused(post(&s, "open", "{s:s}", "path", paths[i]), "forbidden");
        assert_refused(post(&s, "version", "{s:s}", "path", paths[i]), "forbidden");
        assert_refused(post(&s, "save", "{s:s, s:s, s:b}", "as", paths[i], "text", "{}", "overwrite", 1), "forbidden");
        assert_refused(post(&s, "export", "{s:s, s:s, s:s, s:b}", "kind", "file", "path", paths[i], "text", RECIPE,
                            "overwrite", 1),
                       "forbidden");
    }
    static const char *const folders[] = { "door", "..", "maps" };
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        assert_refused(post(&s, "export", "{s:s, s:s, s:s, s:s, s:i, s:b}", "kind", "images", "folder", folders[i],
                            "format", "png", "text", RECIPE, "size", 8, "overwrite", 1),
                       "forbidden");
    static const char *const bases[] = { "folder:door", "folder:../outside", "library:.." };
    for (size_t i = 0; i < COUNT_OF(bases); i++)
        assert_refused(post(&s, "check", "{s:s, s:s}", "text", RECIPE, "base", bases[i]), "forbidden");
    assert_contains(
        text_at(post(&s, "check", "{s:s}", "text", "{\"imports\": {\"a\": \"link.oll\"}}"), "problems.1.message"),
        "outside");
    assert_int_equal(count_at(post(&s, "recipes", "{}"), ""), 0);
    assert_string_equal(run_command("ls -A outside; cat outside/secret.oll").out, "secret.oll\n" RECIPE);
}

TEST(drafts_stay_in_the_folder)
{
    assert_refused(post(&s, "drafts/keep", "{s:s, s:{s:s}}", "id", "../../a", "recipe", "text", "{}"), "request");
    shell("mkdir -p elsewhere && ln -s ../elsewhere work/.kiln-editor");
    assert_refused(post(&s, "drafts/keep", "{s:s, s:{s:s}}", "id", "a1", "recipe", "text", "{}"), "forbidden");
    assert_refused(post(&s, "drafts/list", "{}"), "forbidden");
    shell("rm work/.kiln-editor && rmdir elsewhere");
}

TEST(the_library_is_read_only_even_under_the_folder)
{
    scratch_write("work/shelf/own.oll", RECIPE);
    setenv("KILN_LIBRARY", scratch_path("work/shelf"), true);
    const server inner = server_start(NULL);
    unsetenv("KILN_LIBRARY");
    assert_string_equal(text_at(post(&inner, "open", "{s:s}", "library", "own"), "text"), RECIPE);
    assert_contains(get(&inner, "/gallery/own").head, "image/png");
    assert_refused(post(&inner, "save", "{s:s, s:s, s:b}", "as", "shelf/own.oll", "text", "{}", "overwrite", 1),
                   "forbidden");
    server_stop(&inner);
}

TEST(a_pipe_does_not_hang_it)
{
    shell("mkfifo work/pipe.oll");
    assert_refused(post(&s, "open", "{s:s}", "path", "pipe.oll"), "missing");
    assert_refused(post(&s, "save", "{s:s, s:s, s:b}", "as", "pipe.oll", "text", "{}", "overwrite", 1), "missing");
}

TEST(a_port_that_is_taken_is_an_error)
{
    const command_result second = run_command(text_of("kiln edit --no-open --port %d", s.port));
    assert_int_equal(second.status, 1);
    assert_contains(second.err, "choose another with --port");
    assert_contains(run_command("kiln edit --no-open brickz").err, "did you mean \"bricks\"");
}

TEST(it_hands_its_address_to_the_browser)
{
    scratch_write("bin/xdg-open", "#!/bin/sh\necho \"$1\" >opened && kill $PPID\n");
    shell("chmod +x bin/xdg-open && BROWSER=any PATH=$PWD/bin:$PATH kiln edit --port 0 >printed && cmp printed opened");
}

TEST(other_verbs_do_not_load_the_web_server)
{
    shell("objdump -p \"$(command -v kiln)\" >needed && grep -q libjansson needed && ! grep microhttpd needed");
}

TEST(it_stops_cleanly)
{
    server_stop(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_listens_on_loopback_alone),
        cmocka_unit_test(every_request_needs_this_run_s_token),
        cmocka_unit_test(host_and_origin_must_be_its_own),
        cmocka_unit_test(requests_are_bounded),
        cmocka_unit_test(malformed_requests_are_refused),
        cmocka_unit_test(the_page_may_load_only_its_own_files),
        cmocka_unit_test(no_path_leads_out_of_the_folder),
        cmocka_unit_test(drafts_stay_in_the_folder),
        cmocka_unit_test(the_library_is_read_only_even_under_the_folder),
        cmocka_unit_test(a_pipe_does_not_hang_it),
        cmocka_unit_test(a_port_that_is_taken_is_an_error),
        cmocka_unit_test(it_hands_its_address_to_the_browser),
        cmocka_unit_test(other_verbs_do_not_load_the_web_server),
        cmocka_unit_test(it_stops_cleanly),
    };
    s = server_start(NULL);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
