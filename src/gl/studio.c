#include "gl/studio.h"

#include "base/maths.h"
#include "gl/texture.h"

#define SHARPEST_EDGE 0.035f

enum { FACE_SIZE = 128, MOST_SAMPLES = 256, TABLE_SIZE = 32, TABLE_SAMPLES = 256 };
enum { DIFFUSE_FACE_SIZE = 16, PATCH_FACE_SIZE = 14, PATCH_COUNT = 6 * PATCH_FACE_SIZE * PATCH_FACE_SIZE };

/* An upright rectangle of light with soft edges, one unit from the middle of the room. */
typedef struct softbox {
    float toward[3];
    float half_width, half_height;
    float radiance[4];
} softbox;

enum { KEY_LIGHT };

static const softbox softboxes[] = {
    [KEY_LIGHT] = { { -0.5798f, 0.7071f, 0.4048f }, 0.30f, 0.24f, { 0, 0, 0, 3.73f } },
    { { 0.8925f, 0.1736f, 0.4162f }, 0.26f, 0.55f, { 1.35f, 1.42f, 1.55f } },  /* fill, from the right */
    { { 0.5540f, 0.4226f, -0.7173f }, 0.22f, 0.60f, { 4.0f, 4.15f, 4.4f } },   /* rim, from behind */
    { { -0.8529f, 0.1736f, -0.4924f }, 0.12f, 0.60f, { 2.3f, 2.25f, 2.2f } },  /* a strip for the left edge */
    { { 0.1000f, 0.9747f, -0.2000f }, 0.55f, 0.35f, { 0.45f, 0.45f, 0.45f } }, /* overhead */
};

vec3s studio_key_direction(void)
{
    const float *toward = softboxes[KEY_LIGHT].toward;
    return glms_vec3_normalize((vec3s){ { toward[0], toward[1], toward[2] } });
}

vec3s studio_key_irradiance(void)
{
    return (vec3s){ { 3.05f, 2.97f, 2.85f } };
}

/* How much of a blurred point at x falls within -half..half. */
static float overlap(float x, float half, float blur)
{
    return glm_smoothstep(-blur, blur, x + half) - glm_smoothstep(-blur, blur, x - half);
}

static float softbox_glow(const softbox *box, vec3s d, float blur)
{
    const float *n = box->toward, depth = n[0] * d.x + n[1] * d.y + n[2] * d.z;
    if (depth < 0.55f)
        return 0;
    const float scale = 1 / (depth * sqrtf(1 - n[1] * n[1]));
    return overlap((n[2] * d.x - n[0] * d.z) * scale, box->half_width, blur) *
           overlap((d.y - n[1] * depth) * scale, box->half_height, blur);
}

/* The floor is lit from the left and shaded in the middle. The backdrop is pale and the side walls are dark, so that
 * metal has both to reflect. */
static float room_glow(vec3s d)
{
    const float floor = (0.30f + 0.28f * glm_smoothstep(0, -0.4f, d.y) - 0.42f * glm_smoothstep(-0.45f, -0.95f, d.y)) *
                        (1 - 0.55f * d.x);
    const float backdrop = glm_smoothstep(-0.35f, -0.95f, d.z) * (0.62f - 0.4f * d.x);
    const float wall = 0.08f + 0.15f * glm_smoothstep(0, 0.8f, d.y) + 0.16f * glm_smoothstep(0.2f, 1, d.z) + backdrop;
    return glm_lerp(floor, wall, glm_smoothstep(-0.14f, -0.02f, d.y));
}

static vec4s blurred_radiance(vec3s direction, float blur)
{
    const float room = room_glow(direction);
    vec4s sum = { { room, room, room, 0 } };
    for (size_t i = 0; i < COUNT_OF(softboxes); i++) {
        const float glow = softbox_glow(&softboxes[i], direction, blur);
        for (int lane = 0; lane < 4 && glow > 0; lane++)
            sum.raw[lane] += glow * softboxes[i].radiance[lane];
    }
    return sum;
}

vec4s studio_radiance(vec3s direction)
{
    return blurred_radiance(direction, SHARPEST_EDGE);
}

/* Not unit: it ends on the cube. */
static vec3s texel_direction(int face, int x, int y, int size)
{
    const float s = (2 * x + 1.0f) / size - 1, t = (2 * y + 1.0f) / size - 1;
    const vec3s faces[6] = { { { 1, -t, -s } }, { { -1, -t, s } }, { { s, 1, t } },
                             { { s, -1, -t } }, { { s, -t, 1 } },  { { -s, -t, -1 } } };
    return faces[face];
}

/* Microfacet normals around +Z, spread as GGX spreads them. */
static void sample_microfacets(float roughness, int count, vec3s *normals)
{
    const double alpha = roughness * roughness, golden_turn = 0.6180339887498949;
    for (int i = 0; i < count; i++) {
        const double share = (i + 0.5) / count, cos2 = (1 - share) / (1 + (alpha * alpha - 1) * share);
        const double sine = sqrt(1 - cos2), turns = i * golden_turn;
        normals[i] = (vec3s){ { sine * maths_cos_turns(turns), sine * maths_sin_turns(turns), sqrt(cos2) } };
    }
}

typedef struct lobe {
    int count;
    vec4s samples[MOST_SAMPLES]; /* a direction around +Z, and a blur that bridges the gap to its neighbours */
} lobe;

/* Where the light comes from that a surface sends straight back along its normal. Blurring each sample is the
 * filtered importance sampling of Krivanek and Colbert (2008). */
static void sample_lobe(float roughness, int count, lobe *made)
{
    const float alpha = MAX(roughness * roughness, 1e-3f);
    vec3s microfacets[MOST_SAMPLES];
    sample_microfacets(roughness, count, microfacets);
    made->count = 0;
    for (const vec3s *h = microfacets; h < microfacets + count; h++) {
        const float gap = (h->z * h->z * (alpha * alpha - 1) + 1) / alpha * sqrtf(4 * GLM_PIf / count);
        const vec4s sample = { { 2 * h->z * h->x, 2 * h->z * h->y, 2 * h->z * h->z - 1,
                                 CLAMP(gap, SHARPEST_EDGE, 0.45f) } };
        if (sample.z > 0)
            made->samples[made->count++] = sample;
    }
}

static vec4s prefilter(vec3s normal, const lobe *spread)
{
    const vec3s tangent = glms_vec3_normalize((vec3s){ { normal.z, 0, -normal.x } });
    const mat3s frame = { .col = { tangent, glms_vec3_cross(normal, tangent), normal } };
    vec4s sum = { 0 };
    float total = 0;
    for (const vec4s *s = spread->samples; s < spread->samples + spread->count; s++) {
        sum = glms_vec4_muladds(blurred_radiance(glms_mat3_mulv(frame, glms_vec3(*s)), s->w), s->z, sum);
        total += s->z;
    }
    return glms_vec4_divs(sum, total);
}

static void upload_face(int face, int level, int size, const vec4s *texels)
{
    glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, level, GL_RGBA16F, size, size, 0, GL_RGBA, GL_FLOAT, texels);
}

static void fill_level(int level, vec4s *texels)
{
    static const int sample_counts[STUDIO_LAST_LEVEL + 1] = { 1, 5, 24, 80, 160, MOST_SAMPLES };
    const int size = FACE_SIZE >> level;
    lobe spread;
    sample_lobe(1 - sqrtf(1 - (float)level / STUDIO_LAST_LEVEL), sample_counts[level], &spread);
    for (int face = 0; face < 6; face++) {
        for (int i = 0; i < size * size; i++)
            texels[i] = prefilter(glms_vec3_normalize(texel_direction(face, i % size, i / size, size)), &spread);
        upload_face(face, level, size, texels);
    }
}

/* A patch of the room, small enough to count as a point. */
typedef struct patch {
    vec3s direction, power;
} patch;

static void divide_room(patch *patches)
{
    const int size = PATCH_FACE_SIZE;
    for (int i = 0; i < PATCH_COUNT; i++) {
        const vec3s on_cube = texel_direction(i / (size * size), i % size, i / size % size, size);
        const float reach = glms_vec3_norm(on_cube), solid_angle = 4 / (size * size * reach * reach * reach);
        const vec3s direction = glms_vec3_divs(on_cube, reach);
        patches[i] = (patch){ direction, glms_vec3_scale(glms_vec3(blurred_radiance(direction, 0.15f)), solid_angle) };
    }
}

static void fill_diffuse(const patch *patches, vec4s *texels)
{
    const int size = DIFFUSE_FACE_SIZE;
    for (int face = 0; face < 6; face++) {
        for (int i = 0; i < size * size; i++) {
            const vec3s normal = glms_vec3_normalize(texel_direction(face, i % size, i / size, size));
            vec3s sum = { 0 };
            for (const patch *p = patches; p < patches + PATCH_COUNT; p++)
                sum = glms_vec3_muladds(p->power, MAX(glms_vec3_dot(normal, p->direction), 0), sum);
            texels[i] = glms_vec4(glms_vec3_divs(sum, GLM_PIf), 0);
        }
        upload_face(face, 0, size, texels);
    }
}

static vec4s integrate_reflectance(float n_v, float roughness, const vec3s *microfacets)
{
    const float a2 = roughness * roughness * roughness * roughness, view_x = sqrtf(1 - n_v * n_v);
    vec4s sum = { 0 };
    for (int i = 0; i < TABLE_SAMPLES; i++) {
        const float n_h = microfacets[i].z, v_h = view_x * microfacets[i].x + n_v * n_h, n_l = 2 * v_h * n_h - n_v;
        if (n_l <= 0)
            continue;
        const float masking = n_l * sqrtf(a2 + (1 - a2) * n_v * n_v) + n_v * sqrtf(a2 + (1 - a2) * n_l * n_l);
        const float weight = 2 * n_l * v_h / (masking * n_h * TABLE_SAMPLES), edge = 1 - v_h;
        const float fresnel = edge * edge * edge * edge * edge;
        sum.x += weight * (1 - fresnel);
        sum.y += weight * fresnel;
    }
    return sum;
}

static void fill_reflectance_table(vec4s *texels)
{
    for (int y = 0; y < TABLE_SIZE; y++) {
        const float roughness = (y + 0.5f) / TABLE_SIZE;
        vec3s microfacets[TABLE_SAMPLES];
        sample_microfacets(roughness, TABLE_SAMPLES, microfacets);
        for (int x = 0; x < TABLE_SIZE; x++)
            texels[y * TABLE_SIZE + x] = integrate_reflectance((x + 0.5f) / TABLE_SIZE, roughness, microfacets);
    }
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, TABLE_SIZE, TABLE_SIZE, 0, GL_RGBA, GL_FLOAT, texels);
}

bool studio_create(zone *z, studio *s)
{
    *s = (studio){ 0 };
    vec4s *texels = ZONE_NEW(z, vec4s, FACE_SIZE * FACE_SIZE);
    patch *patches = ZONE_NEW(z, patch, PATCH_COUNT);
    if (!texels || !patches)
        return false;

    s->environment = gl_texture_create(GL_TEXTURE_CUBE_MAP, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MAX_LEVEL, STUDIO_LAST_LEVEL);
    if (epoxy_is_desktop_gl())
        glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    for (int level = 0; level <= STUDIO_LAST_LEVEL; level++)
        fill_level(level, texels);

    s->diffuse = gl_texture_create(GL_TEXTURE_CUBE_MAP, GL_LINEAR);
    divide_room(patches);
    fill_diffuse(patches, texels);

    s->reflectance_table = gl_texture_create(GL_TEXTURE_2D, GL_LINEAR);
    fill_reflectance_table(texels);
    zone_free(z, patches);
    zone_free(z, texels);
    return gl_check(z, "store the studio's light");
}

void studio_destroy(studio *s)
{
    glDeleteTextures(3, (GLuint[]){ s->environment, s->diffuse, s->reflectance_table });
}
