// The peer of boolean.c: manifold-3d on the same two meshes, from arrays in to arrays out.
// Usage: node boolean.mjs RUNS VERTICES TRIANGLES < positions of a and b (float32), then their triangles (uint32)
// Prints the best time in milliseconds and the volume of the result.
import { readFileSync } from 'node:fs';
import Module from '../tests/node/node_modules/manifold-3d/manifold.js';

const [runs, vertexCount, triangleCount] = process.argv.slice(2).map(Number);
const { buffer } = new Uint8Array(readFileSync(0));
const triVerts = new Uint32Array(buffer, 24 * vertexCount, 3 * triangleCount);
const positions = [0, 1].map((i) => new Float32Array(buffer, 12 * vertexCount * i, 3 * vertexCount));

const wasm = await Module();
wasm.setup();

let best = Infinity;
let volume = 0;
for (let run = 0; run < runs; run++) {
    const start = { wall: performance.now(), cpu: process.cpuUsage() };
    const [a, b] = positions.map(
        (vertProperties) => new wasm.Manifold(new wasm.Mesh({ numProp: 3, vertProperties, triVerts })));
    const result = a.subtract(b);
    result.getMesh();
    // Wall time counts other processes, and CPU time the compiler's threads, so the peer gets the lesser.
    const { user, system } = process.cpuUsage(start.cpu);
    best = Math.min(best, performance.now() - start.wall, (user + system) / 1e3);
    volume = result.volume();
    for (const solid of [a, b, result]) solid.delete();
}
console.log(best, volume);
