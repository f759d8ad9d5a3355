import type { Picture } from '../engine/api';

const headerSize = 54;

/** An opaque BMP file, which is the one format that takes no encoding. */
export function bitmapOf({ width, height, pixels }: Picture): Blob {
    const file = new Uint8Array(headerSize + pixels.length);
    const header = new DataView(file.buffer);
    file.set([0x42, 0x4d]);
    // Sizes of the file, of all headers and of the second; rows from the top; one plane of 32 bits.
    const words = [file.length, 0, headerSize, 40, width, -height, (32 << 16) | 1];
    words.forEach((word, i) => header.setInt32(2 + 4 * i, word, true));
    for (let at = 0; at < pixels.length; at += 4) {
        file[headerSize + at] = pixels[at + 2] ?? 0;
        file[headerSize + at + 1] = pixels[at + 1] ?? 0;
        file[headerSize + at + 2] = pixels[at] ?? 0;
    }
    return new Blob([file], { type: 'image/bmp' });
}
