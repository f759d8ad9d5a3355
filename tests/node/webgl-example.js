// node webgl-example.js FOLDER OUTPUT [PARAMETER VALUE]
// Opens examples/webgl on the recipe.json in FOLDER, sets a parameter through the page, and writes what its canvas
// shows to FOLDER/canvas.png.
import { execSync } from 'node:child_process';
import { readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';
import { chromium } from 'playwright-core';

const [folder, output, parameter, value] = process.argv.slice(2);
const example = join(import.meta.dirname, '../../examples/webgl');
const types = { '.html': 'text/html', '.js': 'text/javascript' };

const server = createServer(async (request, response) => {
  const name = basename(request.url), type = types[extname(name)];
  const body = await readFile(join(type ? example : folder, name)).catch(() => null);
  response.writeHead(body ? 200 : 404, { 'content-type': type ?? 'application/octet-stream' }).end(body);
});
await new Promise((listening) => server.listen(0, '127.0.0.1', listening));

const browser = await chromium.launch({
  executablePath: execSync('command -v chromium').toString().trim(),
  args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'],
});
try {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
  const status = await page.getByRole('status').filter({ hasText: /Ready|Failed/ }).textContent();
  if (status !== 'Ready.') throw new Error(status);
  if (parameter) await page.locator(`input[name="${parameter}"]`).fill(value);
  await page.locator('select').selectOption(output);
  const url = await page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
  await writeFile(join(folder, 'canvas.png'), Buffer.from(url.split(',')[1], 'base64'));
} finally {
  await browser.close();
  server.close();
}
