import type { Picture } from '../engine/api';

export const CHANNELS = { RGB: 'All channels', R: 'Red', G: 'Green', B: 'Blue', A: 'Alpha' };
export type Channel = keyof typeof CHANNELS;

/** A node's fourth lane is rarely alpha, so it is shown only on its own. */
export type ShownPicture = Picture & { isNode: boolean };

/** The picture as it is, or one channel of it as grey. */
export function imageOf({ width, height, pixels, isNode }: ShownPicture, channel: Channel): ImageData {
    if (channel === 'RGB' && !isNode) return new ImageData(pixels, width, height);
    const shown = pixels.slice();
    const lane = channel === 'RGB' ? -1 : 'RGBA'.indexOf(channel);
    for (let at = 0; at < shown.length; at += 4) {
        if (lane >= 0) shown[at] = shown[at + 1] = shown[at + 2] = pixels[at + lane] ?? 0;
        shown[at + 3] = 255;
    }
    return new ImageData(shown, width, height);
}

export function describePixel({ width, height, channels, pixels }: Picture, x: number, y: number): string {
    const column = x % width;
    const row = y % height;
    const at = (row * width + column) * 4;
    return `${column}, ${row}:  ${pixels.subarray(at, at + channels).join('  ')}`;
}
