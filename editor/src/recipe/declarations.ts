/* The parameters that a recipe, a subroutine or a custom filter declares. */
import { Refusal, type Document } from '../document/document';
import { removeAndPrune, renameKey, replaceAll, set } from '../document/edit';
import { asObject, asText, childrenOf, isArray, object, startsWith, type Json, type Path } from '../document/json';
import type { Catalog } from './catalog';
import { callsTo } from './dependencies';
import { choiceIndex, convert, declaredField, isBare, type declarableTypes, type Field } from './fields';
import { newNode } from './nodes';
import { forgetPositions, renamePositions } from './positions';
import { dropUses, isReference, retarget, setReference, unset, usesOf, type Use } from './references';
import {
    bodyPath,
    checkName,
    identifier,
    nodePath,
    nodesOf,
    outputKeys,
    outputPath,
    uniqueName,
    type Scope,
} from './scope';
import { lanesOf } from './values';

/** What declares: [] for the recipe, ["subroutines", NAME] or ["filters", NAME]. */
export type Owner = Path;

export type NewParameter = (typeof declarableTypes)[number] | 'input';

const starters: Record<NewParameter, Record<string, Json>> = {
    input: {},
    scalar: { default: 0.5, min: 0, max: 1 },
    vector: { default: [0.5, 0.5] },
    color: { default: '#808080' },
    int: { type: 'int', default: 4, min: 1, max: 16 },
    bool: { default: false },
    choice: { choices: ['first', 'second'], default: 'first' },
    table: {
        type: 'table',
        default: [
            [0, 0],
            [1, 1],
        ],
    },
    text: { type: 'text', default: '' },
};

const scopeOf = (owner: Owner): Scope => (owner.length === 0 ? null : String(owner[1]));

/** A subroutine's parameter would hide the recipe's of the same name. */
export function takenParameters(recipe: Document, owner: Owner): string[] {
    const above = owner[0] === 'subroutines' ? recipe.keys(['parameters']) : [];
    return [...recipe.keys([...owner, 'parameters']), ...above];
}

export function readersOfParameter(recipe: Document, owner: Owner, name: string): Use[] {
    return owner[0] === 'filters' ? [] : usesOf(recipe, scopeOf(owner), 'parameters', name);
}

/** Where the calls to a subroutine or filter give this parameter, or would. */
export function argumentPaths(recipe: Document, owner: Owner, name: string): Path[] {
    const calls = owner.length === 0 ? [] : callsTo(recipe, String(owner[1]));
    return calls.map(({ scope, key }) => [...nodePath(recipe, scope, key), 'parameters', name]);
}

/** A filter's code cannot give a parameter the name of a type. */
const usualNames: Record<NewParameter, string> = {
    input: 'input',
    scalar: 'amount',
    vector: 'offset',
    color: 'tint',
    int: 'count',
    bool: 'enabled',
    choice: 'mode',
    table: 'weights',
    text: 'label',
};

export function declare(recipe: Document, owner: Owner, type: NewParameter): [Document, string] {
    const name = uniqueName(usualNames[type], takenParameters(recipe, owner));
    return [set(recipe, [...owner, 'parameters', name], object(starters[type])), name];
}

/** Sets "default", "min" and their kin, writing a bare value out in full if need be. */
export function setDeclared(recipe: Document, path: Path, member: string, value: Json | undefined): Document {
    if (!isBare(recipe.get(path))) return set(recipe, [...path, member], value);
    if (member === 'default') return set(recipe, path, value ?? new Map());
    return value === undefined
        ? recipe
        : set(recipe, path, object({ default: recipe.verbatim(path), [member]: value }));
}

/** Keeps the type, where that followed from the old default and would not from the new. */
export function setDefault(recipe: Document, path: Path, value: Json): Document {
    const typeIn = (document: Document): string => declaredField('', document.get(path)).type;
    const result = setDeclared(recipe, path, 'default', value);
    return typeIn(result) === typeIn(recipe) ? result : setDeclared(result, path, 'type', typeIn(recipe));
}

/** The default stays if it is still one of them. */
export function setChoices(recipe: Document, path: Path, choices: readonly string[]): Document {
    const [first] = choices;
    if (first === undefined || choices.some((choice) => choice.includes('|')))
        throw new Refusal('Give one name or more, with no "|" in them.');
    const isKept = choices.some((choice) => choice === recipe.get([...path, 'default']));
    return setDeclared(isKept ? recipe : setDeclared(recipe, path, 'default', first), path, 'choices', choices);
}

function declarationFor(field: Field, given: Json | undefined): Json {
    const { type, choices, help } = field;
    const fallback = type === 'vector' && isArray(field.default) ? field.default.slice(0, field.lanes) : field.default;
    const value = given ?? fallback ?? undefined;
    if (type === 'choice')
        return object<Json>({ choices, default: choices?.[choiceIndex(field, value)], description: help });
    const isRanged = ['scalar', 'vector', 'int'].includes(type) && typeof value !== 'string';
    const numbers = isArray(value) ? value.map(Number) : [lanesOf(value)[0]];
    // A declaration's range is binding, while most of the table's only suggest.
    const min = isRanged && field.min !== undefined ? Math.min(field.min, ...numbers) : undefined;
    const max = isRanged && field.max !== undefined ? Math.max(field.max, ...numbers) : undefined;
    return object<Json>({
        type: declaredField('', value).type === type ? undefined : type,
        default: value,
        min,
        max,
        description: help,
    });
}

export function canExpose(field: Field, value: Json | undefined): boolean {
    const holdsReference = (item: Json | undefined): boolean =>
        isReference(item) || childrenOf(item).some(([, child]) => holdsReference(child));
    return (
        field.type !== 'mesh' && field.editor !== 'code' && !holdsReference(value) && (value ?? field.default) !== null
    );
}

/** Declares a parameter with the present value as its default, and reads that from now on. */
export function expose(recipe: Document, scope: Scope, path: Path, field: Field): [Document, string] {
    const owner = bodyPath(scope);
    const name = uniqueName(identifier(field.name), takenParameters(recipe, owner));
    const declared = set(recipe, [...owner, 'parameters', name], declarationFor(field, recipe.get(path)));
    return [setReference(declared, scope, path, { table: 'parameters', key: name }), name];
}

function renameInCode(recipe: Document, owner: Owner, from: string, to: string): Document {
    if (identifier(to) !== to) throw new Refusal('Filter code needs a name of letters, digits and underscores.');
    const word = new RegExp(`(?<![\\w.])${identifier(from)}\\b`, 'g');
    const paths = ['code', 'passes', 'size'].flatMap((member) => {
        const path = [...owner, member];
        return [path, ...childrenOf(recipe.get(path)).map(([key]) => [...path, key])];
    });
    return replaceAll(
        recipe,
        paths.flatMap((path) => {
            const code = asText(recipe.get(path));
            return code === undefined ? [] : [[path, code.replace(word, to)] as const];
        }),
    );
}

export function renameParameter(recipe: Document, owner: Owner, key: string, name: string): Document {
    if (name === key) return recipe;
    checkName(name, takenParameters(recipe, owner));
    const readers = readersOfParameter(recipe, owner, key);
    for (const { scope } of readers) checkName(name, recipe.keys([...bodyPath(scope), 'parameters']));
    const followed =
        owner[0] === 'filters'
            ? renameInCode(recipe, owner, key, name)
            : renamePositions(
                  retarget(recipe, readers, (use) => ({ ...use, key: name })),
                  scopeOf(owner),
                  'parameters',
                  new Map([[key, name]]),
              );
    return [[...owner, 'parameters', key], ...argumentPaths(recipe, owner, key)].reduce(
        (result, path) => renameKey(result, path, name),
        followed,
    );
}

/** Writes what a declared parameter would give into a place that reads it. */
export function substitute(
    recipe: Document,
    use: Use,
    value: Json,
    declared: Field,
    reader: Field | undefined,
): Document {
    if (value === null) return dropUses(recipe, [use]);
    const isOutput = outputKeys(recipe, use.scope).some((key) =>
        startsWith(use.path, outputPath(recipe, use.scope, key)),
    );
    const literal = convert(value, declared, reader);
    if (!isOutput) return set(recipe, use.path, literal);
    if (isReference(value)) {
        const long = asObject(recipe.get(use.path)).has('$ref');
        return long
            ? set(recipe, [...use.path, '$ref'], asObject(value).get('$ref') ?? value)
            : set(recipe, use.path, value);
    }
    // An output must be a reference, so the value gets a node.
    const key = uniqueName(identifier(use.key), nodesOf(recipe, use.scope).keys());
    const node = newNode(recipe, use.scope, 'uniform_color', object({ output_color: literal }));
    return setReference(set(recipe, nodePath(recipe, use.scope, key), node), use.scope, use.path, {
        table: 'operators',
        key,
    });
}

/** Its readers get its default, so the picture stays as it is. */
export function removeParameter(recipe: Document, catalog: Catalog, owner: Owner, key: string): Document {
    const path = [...owner, 'parameters', key];
    const declared = declaredField(key, recipe.get(path));
    const readers = readersOfParameter(recipe, owner, key);
    const written = readers.reduce(
        (result, use) => substitute(result, use, declared.default, declared, catalog.fieldAt(recipe, use.path)),
        recipe,
    );
    const uncalled = argumentPaths(recipe, owner, key).reduce(unset, written);
    const removed = removeAndPrune(uncalled, path, owner.length);
    return owner[0] === 'filters' ? removed : forgetPositions(removed, scopeOf(owner), 'parameters', [key]);
}
