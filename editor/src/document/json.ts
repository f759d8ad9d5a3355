/* JSON values. Objects are maps, since plain ones reorder keys such as "10" and mistake "__proto__". */

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export type JsonObject = ReadonlyMap<string, Json>;
export type Path = readonly (string | number)[];

/** A value cut from a document, to be written again with its comments and spellings. */
export class Verbatim {
    constructor(
        readonly text: string,
        readonly indent: string,
    ) {}
}

export type Writable = Json | Verbatim | readonly Writable[] | ReadonlyMap<string, Writable>;

const empty: JsonObject = new Map();

export function isObject(value: Json | undefined): value is JsonObject;
export function isObject(value: Writable | undefined): value is ReadonlyMap<string, Writable>;
export function isObject(value: unknown): boolean {
    return value instanceof Map;
}

export function isArray(value: Json | undefined): value is readonly Json[];
export function isArray(value: Writable | undefined): value is readonly Writable[];
export function isArray(value: unknown): boolean {
    return Array.isArray(value);
}

export const asObject = (value: Json | undefined): JsonObject => (isObject(value) ? value : empty);
export const asArray = (value: Json | undefined): readonly Json[] => (isArray(value) ? value : []);
export const asText = (value: Json | undefined): string | undefined => (typeof value === 'string' ? value : undefined);
export const asNumber = (value: Json | undefined): number | undefined =>
    typeof value === 'number' ? value : undefined;

/** For keys that the editor chooses; undefined members are left out. */
export function object<T extends Writable>(members: Record<string, T | undefined>): ReadonlyMap<string, T> {
    return new Map(Object.entries(members).filter((entry): entry is [string, T] => entry[1] !== undefined));
}

export function childrenOf(value: Json | undefined): [string | number, Json][] {
    return isObject(value) || isArray(value) ? [...value.entries()] : [];
}

export function valueAt(root: Json | undefined, path: Path): Json | undefined {
    return path.reduce(
        (value, step) => (typeof step === 'number' ? asArray(value)[step] : asObject(value).get(step)),
        root,
    );
}

export function startsWith(path: Path, prefix: Path): boolean {
    return prefix.every((step, i) => path[i] === step);
}

export function samePath(a: Path, b: Path): boolean {
    return a.length === b.length && startsWith(a, b);
}

export function equal(a: Json | undefined, b: Json | undefined): boolean {
    if (isArray(a) && isArray(b)) return a.length === b.length && a.every((item, i) => equal(item, b[i]));
    if (isObject(a) && isObject(b)) return a.size === b.size && [...a].every(([key, item]) => equal(item, b.get(key)));
    return a === b;
}
