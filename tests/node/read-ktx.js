// Usage: read-ktx.js FILE. Prints what ktx-parse finds in a KTX2 file, as JSON.
import { readFileSync } from 'node:fs';
import { read } from 'ktx-parse';

const file = read(new Uint8Array(readFileSync(process.argv[2])));
const [descriptor] = file.dataFormatDescriptor;
console.log(JSON.stringify({
    format: file.vkFormat,
    width: file.pixelWidth,
    height: file.pixelHeight,
    transfer: descriptor.transferFunction,
    samples: descriptor.samples.map((s) => `${s.channelType}@${s.bitOffset}+${s.bitLength + 1}`).join(' '),
    keys: Object.keys(file.keyValue).join(' '),
    levels: file.levels.map((level) => [...level.levelData]),
}));
