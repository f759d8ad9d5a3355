// Every depth map is an orthographic view of the unit sphere. The sky's lie side by side in one texture, and look
// from directions that spiral down by the golden angle: the first from straight above, the last from straight below.

const int SKY_MAPS = SKY_COLUMNS * SKY_ROWS;
const float GOLDEN_ANGLE = 2.3999632;

// Texture coordinates and depth of a point in the space of a light, which lies along +z.
vec3 map_point(vec3 position)
{
    return position * vec3(0.5, 0.5, -0.5) + 0.5;
}

// Columns: the map's right and up, and the direction it looks from.
mat3 sky_axes(int map)
{
    float y = 1.0 - 2.0 * float(map) / float(SKY_MAPS - 1), level = sqrt(max(1.0 - y * y, 0.0));
    float s = sin(GOLDEN_ANGLE * float(map)), c = cos(GOLDEN_ANGLE * float(map));
    return mat3(c, 0.0, -s, -s * y, level, -c * y, s * level, y, c * level);
}

vec3 sky_point(int map, mat3 axes, vec3 position)
{
    vec3 at = clamp(map_point(position * axes), 0.0, 1.0);
    vec2 tile = vec2(map & (SKY_COLUMNS - 1), map / SKY_COLUMNS);
    return vec3((tile + at.xy) / vec2(SKY_COLUMNS, SKY_ROWS), at.z);
}
