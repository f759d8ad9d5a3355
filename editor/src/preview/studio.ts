// Environment lighting as a formula: a sky, a floor and three round lamps, each blurred by the surface's roughness.
// A prefiltered picture of a room would take software GL many seconds to make before the first frame.
import { Mesh, MeshStandardMaterial, type Object3D, type WebGLProgramParametersWithUniforms } from 'three';

const FUNCTIONS = `
uniform float studioTurn;

// Radius and blur are in radians. Blurring spreads a lamp's light and keeps its sum.
float studioLamp(vec3 direction, vec3 toLamp, float radius, float blur) {
    float reach = length(vec2(radius, blur));
    float angle = acos(clamp(dot(direction, normalize(toLamp)), -1.0, 1.0));
    return pow2(radius / reach) * (1.0 - smoothstep(reach - blur, reach + blur, angle));
}

// A blur of 1 gives about what a matte surface gathers.
vec3 studioLight(vec3 inView, float blur) {
    vec3 d = (vec4(inView, 0.0) * viewMatrix).xyz;
    d.xz *= mat2(cos(studioTurn), -sin(studioTurn), sin(studioTurn), cos(studioTurn));
    return mix(vec3(0.2, 0.19, 0.18), vec3(0.42, 0.44, 0.48), smoothstep(-0.1 - blur, 0.1 + blur, d.y))
        + vec3(3.3, 3.2, 3.0) * studioLamp(d, vec3(-2.0, 2.4, 2.0), 0.4, blur)
        + vec3(1.1, 1.2, 1.35) * studioLamp(d, vec3(2.0, 0.2, 1.6), 0.45, blur)
        + vec3(3.0) * studioLamp(d, vec3(1.0, 1.2, -2.0), 0.35, blur);
}
`;

const GATHERING = `
iblIrradiance += PI * studioLight(geometryNormal, 1.0);
float studioSpread = pow2(material.roughness);
vec3 studioMirror = normalize(mix(reflect(-geometryViewDir, geometryNormal), geometryNormal, pow2(studioSpread)));
radiance += studioLight(studioMirror, 0.02 + min(1.8 * studioSpread, 1.0));
`;

export class Studio {
    /** Radians about the vertical. */
    readonly turn = { value: 0 };

    readonly #patch = (shader: WebGLProgramParametersWithUniforms): void => {
        shader.uniforms.studioTurn = this.turn;
        shader.fragmentShader = shader.fragmentShader
            .replace('void main() {', `${FUNCTIONS}$&`)
            .replace('#include <lights_fragment_maps>', `$&${GATHERING}`);
    };

    light(subject: Object3D): void {
        subject.traverse((object) => {
            if (object instanceof Mesh && object.material instanceof MeshStandardMaterial)
                object.material.onBeforeCompile = this.#patch;
        });
    }
}
