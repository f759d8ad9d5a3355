/* A name's id is its position here, and packs hold the ids. So add only at the end, with a space after, and never
 * remove a name. One that is missing still packs, letter by letter. tests/pack/versions.c holds both rules. */
#include "pack/format.h"

/* clang-format off */
static const char names[] =
    "operator parameters operators outputs input code a b c d expression default min max $ref count seed amount "
    "base_color normal roughness metallic height occlusion emission size output mix perlin octaves gain type asset "
    "operations offset scale subroutines filters imports meshes materials scene animations extras $schema description "
    "name mesh material children opacity emissive emission_strength normal_scale alpha_cutoff tiling channel "
    "double_sided unlit vertex_colors rotate rotation translate translation primitive filter grey rgb rgba linear "
    "srgb channels encoding alias vector color scalar int bool choice table text choices float unorm16 half wrap "
    "clamp_x clamp_y clamp storage edges inputs passes operation version path input_scale input_rotate input_offset "
    "position uvw_coordinate transform transformation_trs noise min_level max_level beta voronoi randomness random "
    "offset_factor offset_seed scale_factor scale_seed contrast mode clouds billow ridged value warp warp_count uv "
    "slice plasma interpolation catmull_rom smooth sine_plasma phase swirl white_noise disc center softness bevel "
    "profile round outline radius rectangle rounding angle polygon sides star gradient shape mirrored radial square "
    "diamond angular environment_map core falloff checker waves sine triangle saw stripes duty bricks mask "
    "random_color distance draw variation gap tilt bond running stack herringbone basket offset_jitter jitter "
    "honeycomb cells f1 f2 f2_minus_f1 metric euclidean manhattan chebyshev weave pattern plain twill denim satin "
    "coverage depth twist fibers scratches length width size_jitter angle_jitter bend taper scatter layers density "
    "size_map combine add over reaction_diffusion preset coral maze spots holes worms custom grid steps feed kill "
    "start image bitmap fit stretch contain cover aspect outside auto transparent nearest bilinear mipmap decode_srgb "
    "weigh_by_alpha font bold italic align left right anchor top middle bottom baseline spacing line_height spline "
    "keys red green blue alpha constant cubic bezier loop wave none wave_mode multiply amplitude frequency hash "
    "generator native xorshift uniform_color output_color summand_1 summand_2 subtract minuend subtrahend factor_1 "
    "factor_2 divide dividend divisor matrix_multiply matrix l2_norm sawtooth_wave fraction abs grayscale "
    "grayscale_conversion weights levels black_point white_point gamma output_from output_to curve colorize hsl hue "
    "saturation lightness linear_to_srgb srgb_to_linear invert hsv brightness pivot sine_color smoothstep from to "
    "posterize replace_color tolerance detail shuffle zero one replace_alpha height_a height_b shade map rotozoom "
    "zoom tile stagger mirror x y both octants kaleidoscope polar twirl sine_distort distort slope turbulence "
    "pixelize raster footprint gaussian_blur box_blur motion_blur directional_blur samples mean centered emboss "
    "convolve columns normalize bias threshold inside signed cove ambient_occlusion curvature convex concave "
    "normal_blend light elevation ambient diffuse specular shininess blend foreground background blend_mode screen "
    "overlay soft_light difference dodge burn alpha_over blur intensity sharpen normal_map cube plane rows sphere "
    "segments rings caps geosphere cylinder cone torus tube_radius arc end point short line points closed loft "
    "start_scale end_scale path_ends open slice_ends path_matrix slice_matrix apex lathe copy merge item host "
    "vertices faces extra orientation fixed spin tumble spread thinning stunting item_matrix host_matrix file uv_map "
    "projection planar spherical cylindrical box map_transform axis tint subdivide scheme catmull_clark boundary "
    "edge_and_corner edge_only pinned smooth_group texture set tint_shape replicate normal_deform csg union "
    "intersection with greeble save_positions "
    "step parent tip duration tracks target times delay skin joints ";
/* clang-format on */

bool pack_list_words(zone *z, word_list *words)
{
    char *word = zone_keep_text(z, names, sizeof names - 1);
    for (char *end; word && (end = strchr(word, ' ')) && ARRAY_PUSH(z, words, word); word = end + 1)
        *end = 0;
    return !zone_failed(z);
}
