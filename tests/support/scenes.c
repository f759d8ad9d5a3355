#include "support/scenes.h"

#include "base/maths.h"
#include "formats/gltf/gltf.h"

#include <unistd.h>

static void *room(kiln_scene *scene, size_t count, size_t size)
{
    void *memory = zone_alloc(&scene->zone, count, size);
    require(memory, "%s", scene->zone.error.message);
    return memory;
}

static void *copy_of(kiln_scene *scene, const void *data, size_t size)
{
    return memcpy(room(scene, size, 1), data, size);
}

#define FLOATS(scene, ...) copy_of(scene, (float[]){ __VA_ARGS__ }, sizeof((float[]){ __VA_ARGS__ }))
#define ADD(scene, list, ...) require(ARRAY_PUSH(&(scene)->zone, &(scene)->list, __VA_ARGS__), "no room")

static void add_material(kiln_scene *scene)
{
    static uint8_t texels[] = { 128, 128, 255, 255, 100, 150, 240, 200, 160, 110, 240, 100, 128, 128, 255, 0 };
    ADD(scene, images, (scene_image){ "bumps", { 2, 2, 4, KILN_U8, 8, texels } });
    scene_material material = scene_default_material();
    material.name = "skin";
    for (int map = 0; map < SCENE_MAP_COUNT; map++)
        material.maps[map].image = 0;
    ADD(scene, materials, material);
}

static void add_tube(kiln_scene *scene, uint32_t rings)
{
    const uint32_t count = rings * TUBE_RING;
    float *swell = room(scene, count, sizeof(float[3]));
    scene_primitive p = { .vertex_count = count,
                          .indices = room(scene, count, sizeof(uint32_t[6])),
                          .positions = room(scene, count, sizeof(float[3])),
                          .normals = room(scene, count, sizeof(float[3])),
                          .uvs = { room(scene, count, sizeof(float[2])) },
                          .colors = room(scene, count, sizeof(float[4])),
                          .influence_count = 4,
                          .joints = room(scene, count, sizeof(uint16_t[4])),
                          .weights = room(scene, count, sizeof(float[4])),
                          .targets = copy_of(scene, &(kiln_morph_target){ swell }, sizeof(kiln_morph_target)) };
    for (uint32_t v = 0; v < count; v++) {
        const uint32_t ring = v / TUBE_RING, side = v % TUBE_RING;
        const float u = (float)side / TUBE_SIDES, x = (float)maths_sin_turns(u), z = (float)maths_cos_turns(u);
        memcpy(p.positions + 3 * v, (float[]){ x / 4, (float)ring, z / 4 }, sizeof(float[3]));
        memcpy(swell + 3 * v, (float[]){ x / 4, 0, z / 4 }, sizeof(float[3]));
        memcpy(p.normals + 3 * v, (float[]){ x, 0, z }, sizeof(float[3]));
        memcpy(p.uvs[0] + 2 * v, (float[]){ u, 1 - (float)ring }, sizeof(float[2]));
        memcpy(p.colors + 4 * v, (float[]){ 1, 0.5f, 0, 1 }, sizeof(float[4]));
        p.joints[4 * v] = (uint16_t)ring;
        p.weights[4 * v] = 1;
        const uint32_t quad[] = { v, v + 1, v + TUBE_RING + 1, v, v + TUBE_RING + 1, v + TUBE_RING };
        for (int i = 0; i < 6 && side < TUBE_SIDES && ring + 1 < rings; i++)
            p.indices[p.index_count++] = quad[i];
    }
    ADD(scene, meshes, (scene_mesh){ "tube", 1, 1, copy_of(scene, &p, sizeof p) });
}

static void add_skeleton(kiln_scene *scene, uint32_t count)
{
    const scene_skin skin = { "spine", count, room(scene, count, sizeof(uint32_t)),
                              room(scene, count, sizeof(float[16])) };
    for (uint32_t j = 0; j < count; j++) {
        scene_node joint = scene_default_node();
        joint.name = zone_format(&scene->zone, "joint%u", j);
        joint.parent = j ? (int)j : SCENE_NONE;
        joint.transform.translation[1] = j > 0;
        ADD(scene, nodes, joint);
        skin.joints[j] = j + 1;
        float *bind = skin.inverse_binds + 16 * j;
        bind[0] = bind[5] = bind[10] = bind[15] = 1;
        bind[13] = -(float)j;
    }
    ADD(scene, skins, skin);
}

static void add_clips(kiln_scene *scene, uint32_t joint_count)
{
    const double half = 0.5 / joint_count;
    scene_clip curl = { "curl", joint_count - 1, room(scene, joint_count, sizeof(scene_channel)) };
    scene_channel turn = { .path = SCENE_ROTATION, .key_count = 2, .times = FLOATS(scene, 0, 1) };
    turn.values = FLOATS(scene, 0, 0, 0, 1, 0, 0, (float)maths_sin_turns(half), (float)maths_cos_turns(half));
    for (turn.node = 2; turn.node <= joint_count; turn.node++)
        curl.channels[turn.node - 2] = turn;
    ADD(scene, clips, curl);
    const scene_channel swell[] = {
        { 0, SCENE_WEIGHTS, SCENE_CUBIC, 2, FLOATS(scene, 0, 2), FLOATS(scene, 9, 0, 1, 0, 1, 9) },
        { 1, SCENE_TRANSLATION, SCENE_STEP, 2, FLOATS(scene, 0, 1.5f), FLOATS(scene, 0, 0, 0, 3, 0, 0) },
    };
    ADD(scene, clips, (scene_clip){ "swell", 2, copy_of(scene, swell, sizeof swell) });
}

kiln_scene *tube_scene(uint32_t joint_count)
{
    kiln_scene *scene = scene_create(NULL, NULL, NULL);
    scene_node holder = scene_default_node();
    holder.name = "tube";
    holder.mesh = holder.skin = 0;
    ADD(scene, nodes, holder);
    add_material(scene);
    add_tube(scene, joint_count);
    add_skeleton(scene, joint_count);
    add_clips(scene, joint_count);
    require(scene_finish(scene), "%s", scene->zone.error.message);
    return scene;
}

kiln_scene *load_scene(const char *path)
{
    kiln_error error;
    kiln_scene *scene = kiln_gltf_load(path, NULL, &error);
    require(scene, "%s: %s", path, error.message);
    return scene;
}

kiln_pose *pose_of(const kiln_scene *scene, int clip, float seconds)
{
    kiln_error error;
    kiln_pose *pose = kiln_pose_create(scene, &error);
    require(pose, "%s", error.message);
    kiln_pose_sample(pose, clip, seconds);
    return pose;
}

void run_node(const char *script, const char *arguments)
{
    if (access(KILN_SOURCE_DIR "/tests/node/node_modules", R_OK) != 0) {
        print_message("`make test` installs the npm packages that this test needs\n");
        skip();
    }
    const command_result result =
        run_command(text_of("node '%s/tests/node/%s' %s", KILN_SOURCE_DIR, script, arguments));
    require(result.status == 0, "%s failed:\n%.900s%.900s", script, result.out, result.err);
}
