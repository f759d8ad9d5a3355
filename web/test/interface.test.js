import { join } from 'node:path';
import { test } from 'node:test';
import { root, run } from './support.js';

test('exports all that was released, and nothing unrecorded', () => {
    run(process.execPath, [join(root, 'tools/interface.mjs'), 'npm', join(root, 'web/dist')]);
});
