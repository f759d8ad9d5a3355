// Reads a glTF material at one fragment.

in vec3 v_position, v_normal, v_tangent, v_bitangent;
in vec4 v_color;
in vec2 v_base_color_uv, v_metallic_roughness_uv, v_normal_uv, v_occlusion_uv, v_emission_uv;
in float v_handedness;

uniform sampler2D base_color_map, metallic_roughness_map, normal_map, occlusion_map, emission_map;
uniform vec4 base_color_factor;
uniform vec3 emission_factor;
uniform float metallic_factor, roughness_factor, normal_scale, occlusion_strength;
uniform vec2 alpha_kept; // from this, up to but not including that
uniform bool double_sided;

struct surface {
    vec4 base_color;
    vec3 emission;
    float metallic, roughness, occlusion;
    vec3 normal, smooth_normal; // with and without the normal map
};

vec4 read_base_color()
{
    vec4 color = base_color_factor * v_color;
#if BASE_COLOR_MAP
    color *= texture(base_color_map, v_base_color_uv);
#endif
#if ALPHA_TESTED
    if (color.a < alpha_kept.x || color.a >= alpha_kept.y)
        discard;
#endif
    return color;
}

// A mirrored joint reverses the winding of only some triangles of a part, so skinned ones are culled here.
bool faces_front()
{
#if SKINNED
    bool front = gl_FrontFacing == (v_handedness > 0.0);
    if (!front && !double_sided)
        discard;
    return front;
#else
    return gl_FrontFacing;
#endif
}

// Columns: the picture's right and up, and the front's normal.
mat3 tangent_frame(float side)
{
#if FLAT
    vec3 dx = dFdx(v_position), dy = dFdy(v_position);
    vec2 uv_dx = dFdx(v_normal_uv), uv_dy = dFdy(v_normal_uv);
    float turn = sign(uv_dx.x * uv_dy.y - uv_dx.y * uv_dy.x);
    vec3 right = turn * (uv_dy.y * dx - uv_dx.y * dy), up = turn * (uv_dy.x * dx - uv_dx.x * dy);
    return mat3(kiln_unit(right), kiln_unit(up), side * kiln_unit(cross(dx, dy)));
#else
    return mat3(v_tangent, v_bitangent, kiln_unit(v_normal));
#endif
}

surface read_surface()
{
    surface s = surface(vec4(0.0), emission_factor, metallic_factor, roughness_factor, 1.0, vec3(0.0), vec3(0.0));
    vec3 bump = vec3(0.0, 0.0, 1.0);
#if METALLIC_ROUGHNESS_MAP
    vec4 packed_pair = texture(metallic_roughness_map, v_metallic_roughness_uv);
    s.roughness *= packed_pair.g;
    s.metallic *= packed_pair.b;
#endif
#if NORMAL_MAP
    bump = (texture(normal_map, v_normal_uv).xyz * 2.0 - 1.0) * vec3(normal_scale, normal_scale, 1.0);
#endif
#if OCCLUSION_MAP
    s.occlusion = mix(1.0, texture(occlusion_map, v_occlusion_uv).r, occlusion_strength);
#endif
#if EMISSION_MAP
    s.emission *= texture(emission_map, v_emission_uv).rgb;
#endif
    s.metallic = clamp(s.metallic, 0.0, 1.0);
    s.roughness = clamp(s.roughness, 0.0, 1.0);

    float side = faces_front() ? 1.0 : -1.0;
    mat3 frame = tangent_frame(side);
    s.smooth_normal = side * frame[2];
    s.normal = side * kiln_unit(frame * bump);
    s.base_color = read_base_color();
    return s;
}
