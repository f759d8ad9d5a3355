// Usage: node mikktspace.js IN OUT
// IN holds floats for the corners of triangles: all positions, then all normals, then all UVs. OUT gets their tangents.
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const { generateTangents } = createRequire(import.meta.url)('mikktspace');

const floats = new Float32Array(new Uint8Array(readFileSync(process.argv[2])).buffer);
const count = floats.length / 8;
const tangents = generateTangents(floats.slice(0, 3 * count), floats.slice(3 * count, 6 * count), floats.slice(6 * count));
// glTF's v runs the other way.
writeFileSync(process.argv[3], tangents.map((value, i) => (i % 4 === 3 ? -value : value)));
