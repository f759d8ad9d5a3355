/* Reads, finds and rewrites references such as "#/operators/KEY/OUTPUT". */
import type { Document } from '../document/document';
import { removeAndPrune, replaceAll, set } from '../document/edit';
import { asObject, asText, childrenOf, isObject, object, type Json, type Path } from '../document/json';
import { bodyPath, nodesOf, nodeTable, operatorOf, outputName, scopesOf, type Scope } from './scope';

export type Table = 'operators' | 'parameters' | 'outputs' | 'meshes' | 'materials';

export interface Reference {
    table: Table;
    key: string;
    /** Of a call. */
    output?: string;
}

/** A place that holds a reference. */
export interface Use extends Reference {
    path: Path;
    scope: Scope;
    /** The scope that holds what it refers to. */
    owner: Scope;
}

export function referenceText(value: Json | undefined): string | undefined {
    const text = asText(isObject(value) ? value.get('$ref') : value);
    return isObject(value) || text?.startsWith('#/') ? text : undefined;
}

export const isReference = (value: Json | undefined): boolean => referenceText(value) !== undefined;

const escapeKey = (key: string): string => key.replaceAll('~', '~0').replaceAll('/', '~1');
const unescapeKey = (text: string): string => text.replaceAll('~1', '/').replaceAll('~0', '~');

/** As kiln does, this takes a key as it is written before it takes it as escaped. */
function findKey(table: ReadonlyMap<string, unknown>, text: string): string | undefined {
    return [text, unescapeKey(text)].find((key) => table.has(key));
}

export function readReference(recipe: Document, scope: Scope, value: Json | undefined): Reference | undefined {
    const [, spelling, rest] =
        /^#\/(operators|operations|parameters|outputs|meshes|materials)\/([^]*)$/.exec(referenceText(value) ?? '') ??
        [];
    if (spelling === undefined || rest === undefined) return undefined;
    if (spelling.startsWith('operat')) {
        const nodes = nodesOf(recipe, scope);
        const whole = findKey(nodes, rest);
        const slash = rest.lastIndexOf('/');
        if (whole !== undefined || slash < 0) return { table: 'operators', key: whole ?? unescapeKey(rest) };
        const head = rest.slice(0, slash);
        return { table: 'operators', key: findKey(nodes, head) ?? unescapeKey(head), output: rest.slice(slash + 1) };
    }
    const table = spelling as Table;
    const own = table === 'parameters' ? findKey(recipe.members([...bodyPath(scope), table]), rest) : undefined;
    const named = table === 'outputs' ? recipe.keys([table]).find((key) => outputName(key) === rest) : undefined;
    return { table, key: own ?? named ?? findKey(recipe.members([table]), rest) ?? unescapeKey(rest) };
}

export function ownerOf(recipe: Document, scope: Scope, { table, key }: Reference): Scope {
    const isOwn =
        table === 'operators' || (table === 'parameters' && recipe.members([...bodyPath(scope), table]).has(key));
    return isOwn ? scope : null;
}

const proseMembers = new Set<unknown>(['extras', 'description', 'name', 'alias']);
const filterSettings = new Set<unknown>(['code', 'passes', 'size']);
const textOperators = new Set(['text', 'image', 'expression']);
const textParameters = new Set<unknown>(['text', 'font', 'path', 'bitmap', 'code']);
/** Members whose keys the author chose, and may well be "name". */
const namedTables = new Set<unknown>([
    'operators',
    'operations',
    'parameters',
    'outputs',
    'inputs',
    'filters',
    'meshes',
    'materials',
    'scene',
    'children',
]);

function findUses(recipe: Document, scope: Scope, uses: Use[]): void {
    const visit = (value: Json, path: Path, isTable: boolean): void => {
        const reference = readReference(recipe, scope, value);
        if (reference) {
            const isPlainText =
                typeof value === 'string' &&
                reference.table !== 'parameters' &&
                textParameters.has(path.at(-1)) &&
                textOperators.has(operatorOf(recipe.get(path.slice(0, -2))));
            if (!isPlainText) uses.push({ ...reference, path, scope, owner: ownerOf(recipe, scope, reference) });
            return;
        }
        for (const [key, child] of childrenOf(value)) {
            const skipped = proseMembers.has(key) || (path[0] === 'filters' && filterSettings.has(key));
            if (isTable || !skipped) visit(child, [...path, key], !isTable && namedTables.has(key));
        }
    };
    for (const [key, value] of recipe.members(bodyPath(scope))) {
        if (namedTables.has(key) || ['output', 'joints', 'animations'].includes(key))
            visit(value, [...bodyPath(scope), key], true);
    }
}

const found = new WeakMap<Document, Use[]>();

export function allUses(recipe: Document): readonly Use[] {
    let uses = found.get(recipe);
    if (!uses) {
        found.set(recipe, (uses = []));
        for (const scope of scopesOf(recipe)) findUses(recipe, scope, uses);
    }
    return uses;
}

export function usesOf(recipe: Document, owner: Scope, table: Table, key: string): Use[] {
    return allUses(recipe).filter((use) => use.owner === owner && use.table === table && use.key === key);
}

function spell(recipe: Document, scope: Scope, { table, key, output }: Reference): string {
    const tail = output === undefined ? '' : `/${output}`;
    return `#/${table === 'operators' ? nodeTable(recipe, scope) : table}/${escapeKey(key)}${tail}`;
}

/** In the form that the recipe's first reference has: other OLL readers know only {"$ref": …}. */
export function writeReference(recipe: Document, scope: Scope, reference: Reference): Json {
    const [first] = allUses(recipe);
    const text = spell(recipe, scope, reference);
    const long = first ? isObject(recipe.get(first.path)) : nodeTable(recipe, null) === 'operations';
    return long ? object({ $ref: text }) : text;
}

/** Keeps the other members of a {"$ref": …}, such as an output's channels. */
export function setReference(recipe: Document, scope: Scope, path: Path, reference: Reference): Document {
    if (asObject(recipe.get(path)).has('$ref')) return set(recipe, [...path, '$ref'], spell(recipe, scope, reference));
    return set(recipe, path, writeReference(recipe, scope, reference));
}

export function retarget(recipe: Document, uses: readonly Use[], change: (use: Use) => Reference): Document {
    return replaceAll(
        recipe,
        uses.map((use) => [
            isObject(recipe.get(use.path)) ? [...use.path, '$ref'] : use.path,
            spell(recipe, use.scope, change(use)),
        ]),
    );
}

/** Returns a parameter to its default, and drops a node's "parameters" with the last of them. */
export function unset(recipe: Document, path: Path): Document {
    return removeAndPrune(recipe, path, path.length - (path.at(-2) === 'parameters' ? 2 : 1));
}

/** Whatever held the references goes back to its default. A number in a vector becomes 0. */
export function dropUses(recipe: Document, uses: readonly Use[]): Document {
    // From the last to the first, so that the indices of the others hold.
    return uses.reduceRight((result, { path, table }) => {
        const isLane = typeof path.at(-1) === 'number' && table !== 'meshes';
        return isLane ? set(result, path, 0) : unset(result, path);
    }, recipe);
}
