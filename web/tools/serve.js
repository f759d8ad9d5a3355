// Usage: node serve.js PACK
// Serves the example on this machine's loopback address, with that pack as its materials.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';

const types = { '.html': 'text/html', '.js': 'text/javascript', '.wasm': 'application/wasm' };
const beside = (path) => fileURLToPath(new URL(path, import.meta.url));

/** `mounts` maps the start of a path to a folder, or a whole path to a file. The first that matches is taken. */
export async function serve(mounts) {
    const server = createServer(async (request, response) => {
        try {
            // Parsing takes out every "..".
            const path = new URL(request.url, 'http://127.0.0.1').pathname.replace(/\/$/, '/index.html');
            const [start, place] = Object.entries(mounts).find(([prefix]) => path.startsWith(prefix));
            const body = await readFile(place + path.slice(start.length));
            response.writeHead(200, { 'content-type': types[extname(path)] ?? 'application/octet-stream' }).end(body);
        } catch {
            response.writeHead(404).end();
        }
    });
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    return { server, origin: `http://127.0.0.1:${server.address().port}` };
}

export function exampleMounts(pack) {
    return {
        '/example/materials.kiln': pack,
        '/example/three/': beside('../../tests/node/node_modules/three/'),
        '/example/': beside('../example/'),
        '/dist/': beside('../dist/'),
    };
}

if (process.argv[1] === beside('serve.js'))
    console.log(`Open ${(await serve(exampleMounts(process.argv[2]))).origin}/example/`);
