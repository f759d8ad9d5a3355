// Averages each pixel's samples, lays them over the ground's shadow and the backdrop, and encodes sRGB.

uniform sampler2D scene_samples, ground_map;
uniform int samples;
uniform vec3 eye;
uniform mat3 screen_to_ray;
uniform vec4 backdrop; // alpha is 0 or 1
uniform float vignette, shadow_strength;
uniform bool even_border;

in vec2 cover_uv;
out vec4 fragment;

vec4 model_color()
{
    vec4 sum = vec4(0.0);
    for (int y = 0; y < samples; y++)
        for (int x = 0; x < samples; x++)
            sum += texelFetch(scene_samples, ivec2(gl_FragCoord.xy) * samples + ivec2(x, y), 0);
    return sum / float(samples * samples);
}

float ground_shadow(vec2 screen)
{
    vec3 ray = screen_to_ray * vec3(screen, 1.0);
    if (ray.y >= 0.0 || eye.y <= ground_height)
        return 0.0;
    vec2 ground = eye.xz + ray.xz * ((ground_height - eye.y) / ray.y);
    vec2 hidden = textureLod(ground_map, uv_from_ground(ground), 0.0).xy;
    float fade = 1.0 - smoothstep(0.35, 1.75, length(ground));
    if (even_border)
        fade *= 1.0 - smoothstep(0.5, 1.0, length(screen * screen));
    return shadow_strength * fade * (1.0 - (1.0 - 0.9 * hidden.x) * (1.0 - 0.42 * hidden.y));
}

vec3 encode_srgb(vec3 c)
{
    return mix(12.92 * c, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}

void main()
{
    vec2 screen = cover_uv * 2.0 - 1.0, from_glow = screen - vec2(0.0, 0.1);
    float shadow = ground_shadow(screen);
    vec3 wall = backdrop.rgb * (1.0 - vignette * smoothstep(0.0, 2.6, dot(from_glow, from_glow)));
    // Whatever shows a transparent picture blends in sRGB, where less alpha darkens as much.
    vec4 behind = backdrop.a > 0.0 ? vec4(wall * (1.0 - shadow), 1.0) : vec4(0.0, 0.0, 0.0, 1.0 - sqrt(1.0 - shadow));
    vec4 color = model_color();
    color += (1.0 - color.a) * behind;
    fragment = vec4(encode_srgb(color.rgb / max(color.a, 1e-6)), color.a);
}
