// Bakes off the page's thread. It first sends the pack's names, then answers each { name, values, size }.
import { loadKiln } from '../dist/kiln.js';

const kiln = await loadKiln();
const pack = await (await fetch('materials.kiln')).arrayBuffer();

onmessage = ({ data: { name, values, size } }) => {
    const recipe = kiln.load(pack, name);
    try {
        for (const [parameter, value] of Object.entries(values)) recipe.set(parameter, value);
        const start = performance.now();
        // three.js takes RGBA, and reads roughness from green and metalness from blue.
        const textures = recipe.bake({ size, channels: 4 });
        const reply = { textures, parameters: recipe.parameters, milliseconds: performance.now() - start };
        postMessage(reply, Object.values(textures).map(({ data }) => data.buffer));
    } catch (error) {
        postMessage({ error: error.message });
    } finally {
        recipe.free();
    }
};
postMessage({ names: kiln.names(pack) });
