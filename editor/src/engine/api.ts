/*
 * What the page can ask of `kiln edit`. `connect()` in ./client.ts gives the one Engine of a tab.
 *
 * The page is served at http://127.0.0.1:PORT/TOKEN/, so every URL in it must be relative. Its Content-Security-Policy
 * allows no inline script, no <style> element, no style="" in HTML (React's `style` prop is fine) and no eval.
 *
 * Paths are relative to the folder being edited, with forward slashes. Every call may reject with an EngineError.
 */

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/* ---- Errors ---- */

export type ErrorCode =
    | 'recipe' // the recipe is at fault; see `problem`
    | 'cancelled' // a newer request took this one's place; ignore it
    | 'changed' // saving: the file on disk is no longer the version that was opened
    | 'exists' // saving or exporting: `files` are there already
    | 'forbidden' // the path leads outside the folder
    | 'missing'
    | 'request' // a malformed or oversized request
    | 'disk' // reading or writing failed
    | 'offline'; // the server has stopped

export interface ErrorDetails {
    problem?: Problem;
    files?: string[];
    outputs?: OutputInfo[];
}

export class EngineError extends Error {
    readonly code: ErrorCode;
    readonly problem: Problem | undefined;
    readonly files: string[];
    /** Those that the recipe has, if one of them failed to bake. */
    readonly outputs: OutputInfo[] | undefined;

    constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
        super(message);
        this.code = code;
        this.problem = details.problem;
        this.files = details.files ?? [];
        this.outputs = details.outputs;
    }
}

export function isCancelled(error: unknown): boolean {
    return error instanceof EngineError && error.code === 'cancelled';
}

export interface Problem {
    severity: 'error' | 'warning';
    message: string;
    /** From 1, in code points; 0 when no place applies. */
    line: number;
    column: number;
    /** The members that lead to the place, such as ["meshes", "rock", "filters", 2]. Empty if unknown. */
    path: (string | number)[];
    /** The key of the node to show it on, and the subroutine that holds that node. */
    node?: string;
    subroutine?: string;
    /** For a node in a subroutine: the recipe's own node through which the error arose. */
    call?: string;
    /** The node's parameter at fault. */
    parameter?: string;
}

/* ---- Tables ---- */

export type ParameterType = 'vector' | 'color' | 'scalar' | 'int' | 'bool' | 'choice' | 'table' | 'text' | 'mesh';

/** As `kiln ops --json` prints it. */
export interface Parameter {
    name: string;
    /** Another spelling that a recipe may use. */
    alias?: string;
    type: ParameterType;
    /** A number, four numbers, a choice or a bool; null if there is none. A declared one's is as it is written. */
    default: Json;
    /** Errors lie outside these if `bounded`; otherwise they only suggest a slider's range. */
    min?: number;
    max?: number;
    bounded: boolean;
    /** May refer to a node only if that does not vary over the image. Tables, texts and meshes take no node at all. */
    constant: boolean;
    required: boolean;
    choices?: string[];
    help?: string;
    /** Meant to be wired: a field that the operator samples, a filter's input, or a subroutine's `{}` parameter. */
    input?: boolean;
}

export interface Operator {
    name: string;
    alias?: string;
    family: string;
    help: string;
    parameters: Parameter[];
}

/** A name that the recipe adds to the operators, and which hides a built-in one. "IMPORT/NAME" for those of imports. */
export interface Signature extends Operator {
    kind: 'subroutine' | 'filter' | 'import';
    /** For "#/operators/KEY/OUTPUT"; the first is also plain "#/operators/KEY". Empty if it has one unnamed output. */
    outputs: string[];
}

export interface Tables {
    operators: Operator[];
    meshPrimitives: Operator[];
    meshFilters: Operator[];
    /** The first `materialTextures` of these may be textures. */
    materialMembers: Parameter[];
    materialTextures: number;
    /** Of an entry of "scene". */
    placementMembers: Parameter[];
    /** `input_scale` and its kin, which any operator with a parameter named `input` also takes. */
    inputTransform: Parameter[];
    /** For exporting images. */
    presets: string[];
    formats: string[];
}

/* ---- Files ---- */

export interface Session {
    version: string;
    /** The absolute path of the folder, to show. */
    folder: string;
    /** What `kiln edit RECIPE` named; null shows the start page. */
    start: Location | null;
}

export type Location = { path: string } | { library: string };

export interface LibraryEntry {
    name: string;
    shelf: 'materials' | 'tiny' | 'models';
    description: string;
    /** For an <img>: a square picture, most of them lit, on white. */
    thumbnail: string;
}

export interface FolderEntry {
    path: string;
    /** Milliseconds since 1970. */
    modified: number;
    size: number;
}

/** What is evaluated. An OpenRecipe is one. */
export interface Source {
    text: string;
    /** Where its imports and files are looked for. Opaque: take it from `open` and `save`; "" for a new recipe. */
    base: string;
}

export interface OpenRecipe extends Source {
    /** Null until it is first saved: a new recipe, a copy from the library, or a converted .apx, .atg or .kiln. */
    path: string | null;
    /** Of the file as it was read or written; null if there is none. */
    version: string | null;
    /** To show, and to offer in "save as": "bricks.oll". It may have a folder. */
    name: string;
}

export interface Opened extends OpenRecipe {
    /** Things to tell the user once, such as what a conversion left out. */
    notes: string[];
}

export interface SaveOptions {
    /** Saves as. Without it, the recipe must have a path. It must end in .oll. */
    path?: string;
    /** After the user has confirmed a "changed" or an "exists". */
    overwrite?: boolean;
}

export type ExportOrder = { overwrite?: boolean; size?: number | [number, number] } & (
    | { kind: 'images'; folder: string; format: string; preset?: string }
    /** The extension picks the format: .glb, .gltf, .obj, .kiln, .h or .glsl. */
    | { kind: 'file'; path: string }
);

export interface Exported {
    files: string[];
    notes: string[];
}

/* ---- Drafts ---- */

export interface DraftSummary {
    id: string;
    name: string;
    path: string | null;
    /** Milliseconds since 1970. */
    modified: number;
}

/**
 * Unsaved edits, kept in the folder. A tab has one draft of its own and never changes that of another open tab.
 * A recovered recipe has the `version` that the edits started from, so saving it still notices a changed file.
 */
export interface Drafts {
    /** Call after every change, with the whole recipe. It is cheap and never rejects. */
    keep(recipe: OpenRecipe): void;
    /** The edits were saved, undone or knowingly thrown away. */
    clear(): void;
    /** The tab turns to another recipe. Its draft, if it has one, stays to be recovered. */
    leave(): void;
    /** Call once at start: what this tab was editing before it was reloaded, if that had unsaved edits. */
    resume(): Promise<OpenRecipe | null>;
    /** Those that no open tab holds, newest first. Offer them on the start page and when their recipe is opened. */
    list(): Promise<DraftSummary[]>;
    /** Makes it this tab's draft, as if after `leave`. */
    recover(id: string): Promise<OpenRecipe>;
    discard(id: string): Promise<void>;
}

/* ---- Evaluating ---- */

export interface OutputInfo {
    /** As `kiln bake` names it, which for "rgb" and some exported files is not its key. */
    name: string;
    key: string;
    channels: 1 | 3 | 4;
    srgb: boolean;
    width: number;
    height: number;
}

export interface Checked {
    /** Of every node, connected or not. Having no outputs yet is a warning. */
    problems: Problem[];
    /** Bytes of the .kiln that exporting would write; null if the recipe cannot be packed as it is. */
    packedSize: number | null;
    outputs: OutputInfo[];
    /** Of the subroutines, filters and imports, used or not, as far as they can be read. */
    signatures: Signature[];
    /** The recipe's declared parameters, with their types worked out. */
    parameters: Parameter[];
    /** Names in "meshes". */
    meshes: string[];
}

/** A node inside a subroutine is shown with the arguments of the first call to that, or else with the defaults. */
export interface NodeTarget {
    node: string;
    subroutine?: string;
    /** Of a call; default: its first. */
    output?: string;
}

export interface Picture {
    /** Of the output, or the node's key. */
    name: string;
    width: number;
    height: number;
    /** What the output has. `pixels` are RGBA regardless, top row first, with straight alpha. */
    channels: 1 | 3 | 4;
    srgb: boolean;
    pixels: Uint8ClampedArray<ArrayBuffer>;
}

export interface BakeOrder {
    /** Pixels along the longer side. */
    size: number;
    /** Bakes this node; else those of `outputs` that exist, by name; else the first output. */
    target?: NodeTarget;
    outputs?: string[];
}

export interface Baked {
    pictures: Picture[];
    /** All that the recipe has; empty if a node was baked. */
    outputs: OutputInfo[];
    /** The engine's own time to load and bake. */
    milliseconds: number;
}

export interface MeshTarget {
    mesh: string;
    /** Applies only this many of its filters; default: all. */
    filters?: number;
}

export interface Built {
    /** Binary glTF, with materials, skins and clips. */
    glb: ArrayBuffer;
    triangles: number;
    milliseconds: number;
}

/** A node that is broken, or that depends on one that is, has none. */
export type ThumbnailListener = (target: NodeTarget, picture: Picture | null) => void;

/**
 * `check`, `thumbnails`, `build` and each `lane` of `bake` run one request at a time: a newer call makes an unfinished
 * one reject as "cancelled". So call them on every change, with no debouncing. During a drag, some of the bakes and
 * builds are let finish, in order, so that there is something to see.
 */
export interface Engine {
    session(): Promise<Session>;
    tables(): Promise<Tables>;
    library(): Promise<LibraryEntry[]>;
    /** The .oll, .kiln, .apx and .atg files in the folder and below it, newest first. */
    recipes(): Promise<FolderEntry[]>;

    /** An .oll opens whatever is wrong with it. The text has no byte-order mark, and the file's own line ends. */
    open(location: Location): Promise<Opened>;
    /**
     * Writes the text as it is, in the encoding the file had. Rejects as "changed" or "exists" rather than overwrite.
     * Take `path`, `version`, `name` and `base` from the answer. Files that the recipe needs are copied along.
     */
    save(recipe: OpenRecipe, options?: SaveOptions): Promise<Opened>;
    /** The file's present version, or null if it is gone: to notice a change when the window gains focus. */
    version(path: string): Promise<string | null>;
    /** Rejects as "exists" rather than overwrite. */
    export(source: Source, order: ExportOrder): Promise<Exported>;
    readonly drafts: Drafts;

    /** Resolves for a broken recipe too. */
    check(source: Source): Promise<Checked>;
    /** Delivers batch by batch, in the order given, while no preview is waiting. */
    thumbnails(source: Source, targets: NodeTarget[], size: number, listener: ThumbnailListener): Promise<void>;
    /** The previews call these two themselves. */
    bake(source: Source, order: BakeOrder, lane: 'image' | 'material'): Promise<Baked>;
    build(source: Source, order: { target?: MeshTarget; size: number }): Promise<Built>;

    /** Tells when the server stops answering, or when drafts cannot be written, and (with null) when all is well again. */
    onTrouble(listener: (trouble: EngineError | null) => void): () => void;
}

/* ---- The previews: <ImagePreview> and <ScenePreview> of ../preview. Each fills its parent and has its own controls,
 * and takes its colours from the CSS variables --panel, --border, --text, --muted, --accent and --error. ---- */

export interface PreviewStatus {
    /** The engine's time for what is shown, and its size in pixels or triangles. */
    milliseconds: number;
    width?: number;
    height?: number;
    triangles?: number;
}

interface PreviewProps {
    engine: Engine;
    source: Source;
    onStatus?: (status: PreviewStatus) => void;
    /** With what stopped a bake or a build, which `check` may not have found, and with null after one that worked. */
    onProblem?: (problem: Problem | null) => void;
}

export interface ImagePreviewProps extends PreviewProps {
    /** Shows this node; without it, the output chosen in the preview. */
    target?: NodeTarget | null;
    /** The user chose an output while a node was shown. */
    onShowOutput?: () => void;
}

/** Shows the recipe's scene if it has meshes, and else its outputs as a material on a shape. */
export interface ScenePreviewProps extends PreviewProps {
    /** Shows this mesh alone. */
    target?: MeshTarget | null;
}
