// Places a vertex on the stage: morphed if MORPHED, then skinned if SKINNED or else moved by its node.

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 tangent;
layout(location = 3) in vec4 color;
layout(location = 4) in vec2 uv_0;
layout(location = 5) in vec2 uv_1;
layout(location = 6) in vec2 uv_2;
layout(location = 7) in vec2 uv_3;

uniform vec4 stage; // the centre of the scene and 1 / its radius
uniform mat4 stage_to_clip;
uniform bool to_sky_maps; // instead, one for each instance
uniform int map_uv_set[MAP_COUNT];
uniform mat3x2 map_transform[MAP_COUNT];

out vec3 v_position, v_normal, v_tangent, v_bitangent;
out vec4 v_color;
out vec2 v_base_color_uv, v_metallic_roughness_uv, v_normal_uv, v_occlusion_uv, v_emission_uv;
out float v_handedness;

// Influences and morph targets come from textures, so that their number has no cap.
vec4 table_at(sampler2D table, int index)
{
    return texelFetch(table, ivec2(index & (TABLE_WIDTH - 1), index / TABLE_WIDTH), 0);
}

#if MORPHED
uniform sampler2D target_table, weight_table;
uniform int target_count, target_texels, first_weight;

void morph(inout vec3 p, inout vec3 n, inout vec3 t)
{
    for (int target = 0; target < target_count; target++) {
        float weight = table_at(weight_table, first_weight + target).x;
        if (weight == 0.0)
            continue;
        int at = (gl_VertexID * target_count + target) * target_texels;
        p += weight * table_at(target_table, at).xyz;
        if (target_texels > 1)
            n += weight * table_at(target_table, at + 1).xyz;
        if (target_texels > 2)
            t += weight * table_at(target_table, at + 2).xyz;
    }
}
#endif

#if SKINNED
uniform sampler2D joint_texture, influence_table;
uniform int influence_count;

kiln_skin placement()
{
    kiln_skin skin = kiln_skin(mat4(0.0), mat3(0.0));
    for (int i = 0; i < influence_count; i++) {
        vec2 influence = table_at(influence_table, gl_VertexID * influence_count + i).xy;
        if (influence.y == 0.0)
            break; // the heaviest come first
        kiln_skin_add_joint(skin, joint_texture, uint(influence.x), influence.y);
    }
    return skin;
}
#else
uniform mat4 node_matrix;
uniform mat3 node_normal_matrix;

kiln_skin placement()
{
    return kiln_skin(node_matrix, node_normal_matrix);
}
#endif

vec2 map_uv(int map)
{
    int set = map_uv_set[map];
    return map_transform[map] * vec3(set == 0 ? uv_0 : set == 1 ? uv_1 : set == 2 ? uv_2 : uv_3, 1.0);
}

void main()
{
    vec3 p = position, n = normal, t = tangent.xyz;
#if MORPHED
    morph(p, n, t);
#endif
    kiln_skin skin = placement();
    v_position = (kiln_skin_position(skin, p) - stage.xyz) * stage.w;
    v_normal = kiln_skin_normal(skin, n);
    v_tangent = kiln_skin_tangent(skin, t);
    v_bitangent = kiln_skin_tangent(skin, tangent.w * cross(n, t)); // crossed first, so that it survives a mirror
    v_handedness = dot(skin.matrix[0].xyz, cross(skin.matrix[1].xyz, skin.matrix[2].xyz)) < 0.0 ? -1.0 : 1.0;
    v_color = color;
    v_base_color_uv = map_uv(0);
    v_metallic_roughness_uv = map_uv(1);
    v_normal_uv = map_uv(2);
    v_occlusion_uv = map_uv(3);
    v_emission_uv = map_uv(4);
    gl_Position = stage_to_clip * vec4(v_position, 1.0);
#if DEPTH_ONLY
    if (to_sky_maps)
        gl_Position = vec4(sky_point(gl_InstanceID, sky_axes(gl_InstanceID), v_position) * 2.0 - 1.0, 1.0);
#endif
}
