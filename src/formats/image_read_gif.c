/* GIF, through giflib, which takes its own small tables from malloc. */
#include "formats/image_read.h"

#include <errno.h>
#include <gif_lib.h>

static int take_bytes(GifFileType *gif, GifByteType *to, int wanted)
{
    bytes *rest = gif->UserData;
    const size_t size = MIN((size_t)wanted, rest->size);
    memcpy(to, rest->data, size);
    *rest = (bytes){ rest->data + size, rest->size - size };
    return (int)size;
}

static bool fail_on_damage(zone *z, int code)
{
    if (code == D_GIF_ERR_NOT_ENOUGH_MEM || (code == D_GIF_ERR_NO_SCRN_DSCR && errno == ENOMEM))
        return zone_fail(z, KILN_NO_MEMORY, "out of memory while decoding a GIF image");
    const char *reason = code == D_GIF_ERR_READ_FAILED ? "the file is cut short" : GifErrorString(code);
    return zone_fail(z, KILN_BAD_INPUT, "damaged GIF: %s", reason ? reason : "it holds no image");
}

static bool read_extension(GifFileType *gif, int *transparent)
{
    int code;
    GifByteType *block;
    GraphicsControlBlock control;
    if (DGifGetExtension(gif, &code, &block) != GIF_OK)
        return false;
    if (block && code == GRAPHICS_EXT_FUNC_CODE && DGifExtensionToGCB(block[0], block + 1, &control) == GIF_OK)
        *transparent = control.TransparentColor;
    while (block)
        if (DGifGetExtensionNext(gif, &block) != GIF_OK)
            return false;
    return true;
}

static bool find_first_frame(GifFileType *gif, int *transparent)
{
    GifRecordType record;
    while (DGifGetRecordType(gif, &record) == GIF_OK) {
        if (record == IMAGE_DESC_RECORD_TYPE)
            return DGifGetImageDesc(gif) == GIF_OK;
        if (record != EXTENSION_RECORD_TYPE || !read_extension(gif, transparent))
            break;
    }
    return false;
}

/* The indices are read into the start of the row's own pixels, and so expanded from the right. */
static bool read_row(GifFileType *gif, const ColorMapObject *palette, int transparent, uint8_t *row)
{
    if (DGifGetLine(gif, row, gif->Image.Width) != GIF_OK)
        return false;
    for (size_t x = (size_t)gif->Image.Width; x-- > 0;) {
        const int index = row[x];
        const GifColorType color = index < palette->ColorCount ? palette->Colors[index] : (GifColorType){ 0 };
        memcpy(row + 4 * x, (uint8_t[]){ color.Red, color.Green, color.Blue, index == transparent ? 0 : 255 }, 4);
    }
    return true;
}

static bool read_first_frame(zone *z, GifFileType *gif, picture *result)
{
    static const struct {
        int first, step;
    } sweeps[] = { { 0, 1 }, { 0, 8 }, { 4, 8 }, { 2, 4 }, { 1, 2 } }; /* a plain frame's, then an interlaced one's */
    int transparent = NO_TRANSPARENT_COLOR;
    if (!find_first_frame(gif, &transparent))
        return fail_on_damage(z, gif->Error);
    const GifImageDesc frame = gif->Image;
    const ColorMapObject *palette = frame.ColorMap ? frame.ColorMap : gif->SColorMap;
    if (!palette)
        return fail_on_damage(z, D_GIF_ERR_NO_COLOR_MAP);
    *result = (picture){ MAX(gif->SWidth, frame.Left + frame.Width), MAX(gif->SHeight, frame.Top + frame.Height), 4,
                         KILN_U8 };
    if (!picture_check_size(z, frame.Width, frame.Height) || !picture_check_size(z, result->width, result->height) ||
        !picture_allocate(z, result))
        return false;
    memset(result->pixels, 0, result->stride * (size_t)result->height);
    for (size_t i = frame.Interlace; i < (frame.Interlace ? COUNT_OF(sweeps) : 1); i++)
        for (int y = sweeps[i].first; y < frame.Height; y += sweeps[i].step)
            if (!read_row(gif, palette, transparent,
                          (uint8_t *)picture_row(result, frame.Top + y) + 4 * (size_t)frame.Left))
                return fail_on_damage(z, gif->Error);
    return true;
}

bool gif_decode(zone *z, bytes file, picture *result)
{
    int code = errno = 0;
    GifFileType *gif = DGifOpen(&file, take_bytes, &code);
    if (!gif)
        return fail_on_damage(z, code ? code : D_GIF_ERR_READ_FAILED);
    const bool done = read_first_frame(z, gif, result);
    DGifCloseFile(gif, &code);
    return done;
}
