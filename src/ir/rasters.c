/* Builds rasters and the reads from them. A raster of a constant is that constant, and takes no memory. */
#include "ir/maths.h"
#include "ir/optimise.h"

enum { MOST_ANISOTROPY = 16 };

static bool check_size(zone *z, int width, int height)
{
    if (!picture_check_size(z, width, height))
        return false;
    return (int64_t)width * height <= INT32_MAX / 2 ||
           zone_fail(z, KILN_OVER_LIMIT, "a raster cannot be %d x %d; it holds at most 2^30 texels", width, height);
}

ir_value ir_raster(ir_builder *ir, ir_value value, ir_grid grid)
{
    float number;
    if (!ir_at(ir, value)->uniforms && ir_known(ir, value, &number))
        return ir_const(ir, ir_fold_storage(number, grid.storage));
    if (!check_size(ir->zone, grid.width, grid.height))
        return 0;
    /* Data is hashed byte by byte, so the padding must be zero. */
    ir_grid padded;
    memset(&padded, 0, sizeof padded);
    padded.width = grid.width;
    padded.height = grid.height;
    padded.storage = grid.storage;
    padded.transient = grid.transient;
    return ir_emit(ir, (ir_instr){ .op = IR_RASTER,
                                   .arg_count = 1,
                                   .args = { ir_storable(ir, value) },
                                   .data = &padded,
                                   .data_size = sizeof padded });
}

ir_value ir_painting(ir_builder *ir, ir_picture_source source, uint64_t content_hash, int channel)
{
    const picture *p = source.picture;
    if (!check_size(ir->zone, p->width, p->height))
        return 0;
    source.grid = (ir_grid){ p->width, p->height, p->type == KILN_F32 ? IR_FLOAT32 : IR_UNORM16, false };
    return ir_emit(ir, (ir_instr){ .op = IR_PICTURE,
                                   .bits = (uint32_t)channel,
                                   .data = &source,
                                   .data_size = sizeof source,
                                   .hash = content_hash });
}

ir_value ir_picture(ir_builder *ir, const picture *pixels, uint64_t content_hash, int channel)
{
    return ir_painting(ir, (ir_picture_source){ .picture = pixels }, content_hash, channel);
}

bool ir_picture_pixels(zone *z, const ir_picture_source *source, picture *result)
{
    *result = *source->picture;
    return !source->paint || ((result->pixels = zone_alloc(z, (size_t)result->height, result->stride)) &&
                              source->paint(z, result, source->subject));
}

static ir_value emit_read(ir_builder *ir, ir_instr read)
{
    return ir_at(ir, read.raster)->op == IR_CONST ? read.raster : ir_emit(ir, read);
}

ir_value ir_fetch(ir_builder *ir, ir_value raster, int dx, int dy, ir_sampler sampler)
{
    return emit_read(ir,
                     (ir_instr){ .op = IR_FETCH, .raster = raster, .bits = sampler & IR_CLAMP, .dx = dx, .dy = dy });
}

ir_value ir_sample(ir_builder *ir, ir_value raster, ir_value u, ir_value v, ir_sampler sampler)
{
    return emit_read(
        ir, (ir_instr){ .op = IR_SAMPLE, .arg_count = 2, .args = { u, v }, .raster = raster, .bits = sampler });
}

/* The footprint follows the Direct3D 11 specification's formulas for anisotropic filtering. */
ir_value ir_sample_footprint(ir_builder *ir, ir_value raster, ir_value u, ir_value v, const ir_value across[2],
                             const ir_value down[2], ir_sampler sampler)
{
    if (ir_at(ir, raster)->op == IR_CONST)
        return raster;
    const ir_grid grid = *(const ir_grid *)ir_at(ir, raster)->data;
    const ir_value a[2] = { ir_mul_k(ir, across[0], grid.width), ir_mul_k(ir, across[1], grid.height) };
    const ir_value b[2] = { ir_mul_k(ir, down[0], grid.width), ir_mul_k(ir, down[1], grid.height) };
    const ir_value a_length = ir_length(ir, a, 2), b_length = ir_length(ir, b, 2);
    const ir_value major = ir_max(ir, a_length, b_length), a_is_major = ir_less(ir, b_length, a_length);
    float known_major;
    if (ir_known(ir, major, &known_major) && known_major <= 1.0001f)
        return ir_sample(ir, raster, u, v, sampler);

    const ir_value area = ir_abs(ir, ir_sub(ir, ir_mul(ir, a[0], b[1]), ir_mul(ir, a[1], b[0])));
    const ir_value minor =
        ir_max_k(ir, ir_max(ir, ir_div_or_zero(ir, area, major), ir_div_k(ir, major, MOST_ANISOTROPY)), 1);
    const ir_value taps = ir_negate(ir, ir_floor(ir, ir_affine(ir, ir_div(ir, major, minor), -1, 1.0 / 64)));
    return ir_emit(ir, (ir_instr){ .op = IR_FOOTPRINT,
                                   .arg_count = 6,
                                   .args = { u, v, ir_select(ir, a_is_major, across[0], down[0]),
                                             ir_select(ir, a_is_major, across[1], down[1]), ir_log2(ir, minor),
                                             ir_clamp(ir, taps, 1, MOST_ANISOTROPY) },
                                   .raster = raster,
                                   .bits = sampler });
}
