// Runs the passes that `kiln export RECIPE -o NAME.glsl` writes, in WebGL 2. docs/gpu.md describes the manifest.

const COVER = `#version 300 es
void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0); }`;

async function load(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url}: ${response.status} ${response.statusText}`);
  return response;
}

// A program for drawArrays(TRIANGLES, 0, 3), which covers the viewport.
export function compile(gl, fragmentSource) {
  const program = gl.createProgram();
  for (const [stage, source] of [[gl.VERTEX_SHADER, COVER], [gl.FRAGMENT_SHADER, fragmentSource]]) {
    const shader = gl.createShader(stage);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  return program;
}

function createTexture(gl, { width, height, levels, format, output }, data) {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texStorage2D(gl.TEXTURE_2D, levels, gl[format], width, height);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, output ? gl.LINEAR : gl.NEAREST_MIPMAP_NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, output ? gl.LINEAR : gl.NEAREST);
  if (data) {
    const [, channels, bits] = format.match(/([RGBA]+)(\d+)/);
    const layout = { R: gl.RED_INTEGER, RG: gl.RG_INTEGER, RGBA: gl.RGBA_INTEGER }[channels];
    const [type, Texels] = bits === '32' ? [gl.UNSIGNED_INT, Uint32Array] : [gl.UNSIGNED_SHORT, Uint16Array];
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, layout, type, new Texels(data));
  }
  if (gl.getError()) throw new Error(`WebGL cannot make a texture of ${width} x ${height}`);
  return texture;
}

// Gives { parameters, outputs, bake }. Change a parameter's `value` and call bake() again; nothing is recompiled.
export async function loadPasses(gl, url) {
  const beside = (name) => new URL(encodeURIComponent(name), new URL(url, location));
  const manifest = await (await load(url)).json();
  const source = await (await load(beside(manifest.source))).text();
  const data = await Promise.all(manifest.textures.map(async (t) => t.data && (await load(beside(t.data))).arrayBuffer()));
  const textures = manifest.textures.map((t, i) => ({ ...t, texture: createTexture(gl, t, data[i]) }));
  const programs = [];
  for (const { shader } of manifest.passes)
    programs[shader] ??= compile(gl, `#version 300 es\n#define KILN_PASS ${shader}\n${source}`);

  function draw({ shader, level, inputs, targets }) {
    const uniform = (name) => gl.getUniformLocation(programs[shader], name);
    gl.useProgram(programs[shader]);
    gl.uniform1i(uniform('kiln_level'), level);
    for (const { uniform: name, value } of manifest.parameters) gl[`uniform${value.length}fv`](uniform(name), value);
    inputs.forEach((input, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, textures[input].texture);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, (level || textures[input].levels) - 1);
      gl.uniform1i(uniform(`kiln_input${unit}`), unit);
    });
    for (let i = 0; i < 4; i++)
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0 + i, gl.TEXTURE_2D, textures[targets[i]]?.texture ?? null, level);
    gl.drawBuffers(targets.map((_, i) => gl.COLOR_ATTACHMENT0 + i));
    const { width, height } = textures[targets[0]];
    gl.viewport(0, 0, Math.max(width >> level, 1), Math.max(height >> level, 1));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  const framebuffer = gl.createFramebuffer();
  function bake() {
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    manifest.passes.forEach(draw);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    const error = gl.getError();
    if (error) throw new Error(`WebGL failed to run the passes (error 0x${error.toString(16)})`);
  }
  return { parameters: manifest.parameters, outputs: textures.filter((t) => t.output), bake };
}
