// Skinning from kiln's joint texture, for vertex shaders in GLSL 3.30, GLSL ES 3.00 (WebGL 2) and later.
// Part of kiln; MIT licence.
//
// Once a frame, upload each skin's kiln_pose_joints() to an RGBA32F texture with NEAREST filters. Then:
//
//     uniform highp sampler2D joint_texture;
//     ...
//     kiln_skin skin = kiln_skin_from(joint_texture, joints_0, weights_0);
//     kiln_skin_add(skin, joint_texture, joints_1, weights_1); // for each further four influences
//     vec3 world_position = kiln_skin_position(skin, morphed_position);
//     vec3 world_normal = kiln_skin_normal(skin, morphed_normal);
//
// Weights must sum to 1. The results are in world space: do not apply the mesh node's own matrix as well.

struct kiln_skin {
    highp mat4 matrix;
    highp mat3 normal_matrix;
};

// A joint is eight texels in one row: the four columns of its matrix, then those of its normal matrix.
void kiln_skin_add_joint(inout kiln_skin skin, highp sampler2D joint_texture, highp uint joint, highp float weight)
{
    highp int first = 8 * int(joint), width = textureSize(joint_texture, 0).x;
    highp int row = first / width;
    highp ivec2 at = ivec2(first - row * width, row);
    for (int column = 0; column < 4; column++)
        skin.matrix[column] += weight * texelFetch(joint_texture, at + ivec2(column, 0), 0);
    for (int column = 0; column < 3; column++)
        skin.normal_matrix[column] += weight * texelFetch(joint_texture, at + ivec2(4 + column, 0), 0).xyz;
}

void kiln_skin_add(inout kiln_skin skin, highp sampler2D joint_texture, highp uvec4 joints, highp vec4 weights)
{
    for (int i = 0; i < 4; i++)
        kiln_skin_add_joint(skin, joint_texture, joints[i], weights[i]);
}

kiln_skin kiln_skin_from(highp sampler2D joint_texture, highp uvec4 joints, highp vec4 weights)
{
    kiln_skin skin = kiln_skin(mat4(0.0), mat3(0.0));
    kiln_skin_add(skin, joint_texture, joints, weights);
    return skin;
}

// Like normalize(), but a joint scaled to nothing gives zero instead of NaN.
highp vec3 kiln_unit(highp vec3 v)
{
    return v * inversesqrt(max(dot(v, v), 1e-36));
}

highp vec3 kiln_skin_position(kiln_skin skin, highp vec3 position)
{
    return (skin.matrix * vec4(position, 1.0)).xyz;
}

highp vec3 kiln_skin_normal(kiln_skin skin, highp vec3 normal)
{
    return kiln_unit(skin.normal_matrix * normal);
}

// For directions that lie in the surface: tangents and bitangents.
highp vec3 kiln_skin_tangent(kiln_skin skin, highp vec3 tangent)
{
    return kiln_unit(mat3(skin.matrix) * tangent);
}
