// glTF's metallic-roughness shading under the studio's key light and environment.

const float PI = 3.14159265;
const float BOUNCED = 0.15; // of the light, by whatever hides the surroundings

uniform vec3 eye;
uniform mat3 stage_to_studio;
uniform vec3 key_direction, key_irradiance;
uniform float ambient_strength, exposure, ground_height;
uniform samplerCube environment; // the key light is apart from the rest, in alpha
uniform samplerCube diffuse_light;
uniform sampler2D reflectance_table;
uniform sampler2DShadow sky_shadow_maps;
uniform int samples; // along each side of a finished pixel
uniform bool blended;

out vec4 fragment;

// Which of its pixel's samples this is. They share the shadow taps out among themselves.
int sample_index()
{
    vec2 cell = floor(mod(gl_FragCoord.xy, float(samples)));
    return int(cell.x) + samples * int(cell.y);
}

float key_visibility(vec3 normal)
{
    float angle = 2.0 * PI * (float(sample_index()) + 0.5) / float(samples * samples);
    vec2 turn = vec2(cos(angle), sin(angle)), slope = depth_slope(normal);
    vec3 at = map_point(stage_to_key * (v_position + normal * (5.0 / KEY_MAP_SIZE)));
    int taps = 12 / samples;
    float radius = 0.08 * blocker_distance(at, slope, 0.016, taps * 2 / 3, turn) + 1.5 / KEY_MAP_SIZE;
    return lit_share(at, slope, min(radius, 0.016), taps, turn);
}

// The share of the surroundings that neither the model nor the ground just below it hides. Each map is read at a
// slightly different place on the surface, which turns the edges of their separate shadows into a fine grain.
float sky_visibility(vec3 normal)
{
    vec3 from = v_position + normal * (3.0 / SKY_MAP_SIZE);
    uint hash = uint(gl_FragCoord.x) * 0x9e3779b9u + uint(gl_FragCoord.y) * 0x7feb352du;
    float noise = float((hash ^ hash >> 15) * 0x846ca68bu >> 16) / 65536.0;
    vec2 sum = vec2(1e-3), stray = 0.03 * sqrt(noise) * vec2(cos(40.0 * noise), sin(40.0 * noise));
    int stride = clamp(samples * samples, 3, 9);
    for (int map = sample_index() % stride; map < SKY_MAPS; map += stride, stray *= GOLDEN_TURN) {
        mat3 axes = sky_axes(map);
        vec3 aside = axes * vec3(stray, 0.0), at = sky_point(map, axes, from + aside - normal * dot(aside, normal));
        float seen = texture(sky_shadow_maps, vec3(at.xy, at.z - 1.0 / SKY_MAP_SIZE));
        sum += max(dot(normal, axes[2]) - 0.1, 0.0) * vec2(seen, 1.0);
    }
    float near_ground = 1.0 - smoothstep(0.0, 0.6, v_position.y - ground_height);
    return mix(BOUNCED, 1.0, sum.x / sum.y) * (1.0 - near_ground * near_ground * 0.45 * (1.0 - normal.y));
}

// GGX with height-correlated Smith masking, as in appendix B of the glTF specification.
float microfacets(float alpha, float n_h, float n_l, float n_v)
{
    float a2 = max(alpha * alpha, 1e-4), d = n_h * n_h * (a2 - 1.0) + 1.0;
    float masking = n_l * sqrt(a2 + (1.0 - a2) * n_v * n_v) + n_v * sqrt(a2 + (1.0 - a2) * n_l * n_l);
    return a2 / (PI * d * d) * 0.5 / masking;
}

vec3 shade(surface s)
{
    vec3 v = normalize(eye - v_position), h = kiln_unit(v + key_direction);
    // A normal map can turn a visible point away from the eye; bend it back.
    vec3 n = kiln_unit(s.normal + v * max(0.02 - dot(s.normal, v), 0.0));
    float n_v = clamp(dot(n, v), 1e-3, 1.0), n_l = max(dot(n, key_direction), 0.0), alpha = s.roughness * s.roughness;
    vec3 albedo = s.base_color.rgb * (1.0 - s.metallic), f0 = mix(vec3(0.04), s.base_color.rgb, s.metallic);

    // The split sum of Karis (2013), with the light that bounces twice restored as by Fdez-Aguera (2019).
    vec2 table = textureLod(reflectance_table, vec2(n_v, s.roughness), 0.0).xy;
    vec3 once = f0 * table.x + table.y, mean_fresnel = f0 + (1.0 - f0) / 21.0;
    float lost = 1.0 - table.x - table.y;
    vec3 again = once * mean_fresnel * lost / (1.0 - mean_fresnel * lost);
    vec3 lobe = mix(reflect(-v, n), n, alpha * alpha);
    vec4 mirrored = textureLod(environment, stage_to_studio * lobe, LAST_LEVEL * s.roughness * (2.0 - s.roughness));
    vec3 scattered = textureLod(diffuse_light, stage_to_studio * n, 0.0).rgb;
    vec3 ambient = once * mirrored.rgb + (again + albedo * (1.0 - once - again)) * scattered;

    // A smooth surface shows the key light's shape; on a rough one it is as good as a point.
    float grazing = pow(clamp(1.0 - dot(v, h), 0.0, 1.0), 5.0);
    vec3 point_highlight = mix(f0, vec3(1.0), grazing) * microfacets(alpha, dot(n, h), n_l, n_v) * n_l;
    vec3 highlight = mix(once * mirrored.a, point_highlight, smoothstep(0.25, 0.5, s.roughness));
    vec3 key = albedo * (0.96 * (1.0 - grazing) * n_l / PI) + highlight;

    return key * key_irradiance * key_visibility(s.smooth_normal) +
           ambient * (ambient_strength * s.occlusion * sky_visibility(s.smooth_normal)) + s.emission;
}

// The Khronos PBR Neutral curve, which leaves base colours as they are and rolls off only the highlights.
vec3 tone_map(vec3 color)
{
    const float knee = 0.76, headroom = 1.0 - knee;
    float darkest = min(min(color.r, color.g), min(color.b, 0.08));
    color -= darkest - darkest * darkest / 0.16;
    float peak = max(max(color.r, color.g), max(color.b, knee));
    float shown = 1.0 - headroom * headroom / (peak + headroom - knee);
    return mix(vec3(shown), color * (shown / peak), 1.0 / (0.15 * (peak - shown) + 1.0));
}

void main()
{
    surface s = read_surface();
#if UNLIT
    vec3 color = s.base_color.rgb;
#else
    vec3 color = tone_map(max(exposure * shade(s), 0.0));
#endif
    fragment = vec4(color, 1.0) * (blended ? s.base_color.a : 1.0);
}
