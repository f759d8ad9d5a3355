import { HomeIcon, SunIcon } from '@radix-ui/react-icons';
import { parse } from 'jsonc-parser';
import { type KeyboardEvent, type ReactElement, useCallback, useEffect, useRef, useState } from 'react';
import type { Sphere } from 'three';
import type { Engine, MeshTarget, Picture, PreviewStatus, ScenePreviewProps, Source } from '../engine/api';
import { ClipBar } from './ClipBar';
import { Menu, Notice, SIZES, Toggle, USUAL_SIZE } from './controls';
import { useEvaluation } from './evaluation';
import { Model, MODEL_SEEN_FROM } from './model';
import { Stage } from './stage';
import { MATERIAL_OUTPUTS, type Shape, SHAPES, Swatch } from './swatch';

const TILINGS = [1, 2, 3, 4];

interface Subject {
    status: PreviewStatus;
    pictures?: Picture[];
    model?: Model;
    /** What the model shows; undefined for the whole scene. */
    mesh?: string;
}

function hasMeshes(text: string): boolean {
    const recipe = text.includes('"meshes"') ? (parse(text) as { meshes?: object | null } | null | undefined) : null;
    return Object.keys(recipe?.meshes ?? {}).length > 0;
}

async function makeSubject(engine: Engine, source: Source, size: number, target?: MeshTarget): Promise<Subject> {
    if (hasMeshes(source.text)) {
        const { glb, triangles, milliseconds } = await engine.build(source, { size, target });
        return { model: await Model.read(glb), mesh: target?.mesh, status: { milliseconds, triangles } };
    }
    const { pictures, milliseconds } = await engine.bake(source, { size, outputs: MATERIAL_OUTPUTS }, 'material');
    return { pictures, status: { milliseconds, width: pictures[0]?.width, height: pictures[0]?.height } };
}

function hintFor(subject: Subject | undefined): string | undefined {
    if (subject?.pictures?.length === 0) return 'Connect a node to an output, or add a mesh, to see it here.';
    return subject?.status.triangles === 0
        ? 'There is no surface to show. A curve has none until it is swept.'
        : undefined;
}

function useStage(): { attach: (host: HTMLDivElement) => (() => void) | undefined; stage?: Stage; failure?: Error } {
    const [state, setState] = useState<{ stage?: Stage; failure?: Error }>({});
    const attach = useCallback((host: HTMLDivElement) => {
        try {
            const stage = new Stage(host);
            setState({ stage });
            return () => stage.dispose();
        } catch {
            setState({ failure: new Error('The 3D preview needs WebGL 2, which this browser does not offer.') });
            return undefined;
        }
    }, []);
    return { attach, ...state };
}

function SwatchControls({ stage, pictures }: { stage: Stage; pictures: Picture[] }): ReactElement {
    const [swatch] = useState(() => new Swatch());
    const [shape, setShape] = useState<Shape>('Sphere');
    const [tiling, setTiling] = useState(1);
    useEffect(() => {
        swatch.setShape(shape);
        stage.goHome(SHAPES[shape].seenFrom);
        stage.redraw();
    }, [stage, swatch, shape]);
    useEffect(() => {
        swatch.setTiling(tiling);
        stage.redraw();
    }, [stage, swatch, tiling]);
    useEffect(() => {
        swatch.dress(pictures);
        stage.show(pictures.length ? swatch.mesh : undefined);
    }, [stage, swatch, pictures]);
    return (
        <>
            <Menu label="Shape" value={shape} options={Object.keys(SHAPES) as Shape[]} onChange={setShape} />
            <Menu label="Tiling" value={tiling} options={TILINGS} show={(times) => `${times}×`} onChange={setTiling} />
        </>
    );
}

function ModelControls({ stage, model, mesh }: { stage: Stage; model: Model; mesh: string | undefined }): ReactElement {
    const [wires, setWires] = useState(false);
    const last = useRef<{ model: Model; mesh: string | undefined; sphere: Sphere }>(null);
    useEffect(() => stage.goHome(MODEL_SEEN_FROM), [stage]);
    useEffect(() => {
        const before = last.current;
        last.current = { model, mesh, sphere: model.frame(before && before.mesh === mesh ? before.sphere : undefined) };
        stage.show(model.root, () => before?.model !== model && before?.model.dispose());
    }, [stage, model, mesh]);
    useEffect(() => {
        model.showWires(wires);
        stage.redraw();
    }, [stage, model, wires]);
    return (
        <Toggle label="Wireframe" on={wires} onChange={setWires}>
            Wireframe
        </Toggle>
    );
}

/** The camera has taken these, so they should not also move the graph's nodes. */
function keepArrows(event: KeyboardEvent): void {
    if (event.key.startsWith('Arrow')) event.stopPropagation();
}

export function ScenePreview({
    engine,
    source: { text, base },
    target,
    ...listeners
}: ScenePreviewProps): ReactElement {
    const [size, setSize] = useState(USUAL_SIZE);
    const { attach, stage, failure } = useStage();
    const { mesh, filters } = target ?? {};
    const make = useCallback(
        () => makeSubject(engine, { text, base }, size, mesh === undefined ? undefined : { mesh, filters }),
        [engine, text, base, size, mesh, filters],
    );
    const { result, error, busy } = useEvaluation(make, listeners);
    return (
        <section className="preview" aria-label="3D preview" aria-busy={busy}>
            <div className="preview-bar">
                {stage && result?.pictures && <SwatchControls stage={stage} pictures={result.pictures} />}
                {stage && result?.model && <ModelControls stage={stage} model={result.model} mesh={result.mesh} />}
                <label className="preview-light" title="Turn the light">
                    <SunIcon />
                    <input
                        type="range"
                        aria-label="Turn the light"
                        min={-180}
                        max={180}
                        defaultValue={0}
                        onChange={(event) => stage?.turnLight(event.target.valueAsNumber)}
                    />
                </label>
                <Menu label="Texture size" value={size} options={SIZES} onChange={setSize} />
            </div>
            <div className="preview-view preview-room">
                <div
                    ref={attach}
                    className="preview-frame"
                    tabIndex={0}
                    role="group"
                    aria-label="Camera: drag to orbit, scroll to zoom, right-drag or use the arrows to pan"
                    onKeyDown={keepArrows}
                    onDoubleClick={() => stage?.goHome()}
                />
                <button
                    type="button"
                    className="preview-corner"
                    aria-label="Reset the camera"
                    title="Reset the camera"
                    onClick={() => stage?.goHome()}
                >
                    <HomeIcon />
                </button>
                <Notice error={failure ?? error} hint={hintFor(result)} />
            </div>
            {stage && result?.model && result.model.clips.length > 0 && <ClipBar model={result.model} stage={stage} />}
        </section>
    );
}
