// Usage: node validate-gltf.js FILE...
// Prints every error and warning of the Khronos validator, and exits with 1 if there is any.
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import validator from 'gltf-validator';

const WARNING = 1;

for (const path of process.argv.slice(2)) {
  const { issues } = await validator.validateBytes(await readFile(path), {
    maxIssues: 0,
    externalResourceFunction: (uri) => readFile(join(dirname(path), decodeURIComponent(uri))),
  });
  for (const { severity, code, pointer, message } of issues.messages) {
    if (severity > WARNING) continue;
    console.log(`${path}: ${pointer}: ${code}: ${message}`);
    process.exitCode = 1;
  }
}
