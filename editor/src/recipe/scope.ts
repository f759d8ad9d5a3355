/* Where things lie in a recipe, under either of the spellings that kiln accepts. */
import { Refusal, type Document } from '../document/document';
import { asObject, asText, type Json, type JsonObject, type Path } from '../document/json';

/** The name of a subroutine, or null for the recipe's own graph. */
export type Scope = string | null;

export function bodyPath(scope: Scope): Path {
    return scope === null ? [] : ['subroutines', scope];
}

export function scopesOf(recipe: Document): Scope[] {
    return [null, ...recipe.keys(['subroutines'])];
}

/** "operations" in published files, and "operators" in all others. */
export function nodeTable(recipe: Document, scope: Scope): string {
    const body = recipe.members(bodyPath(scope));
    return body.has('operations') && !body.has('operators') ? 'operations' : 'operators';
}

export function nodesPath(recipe: Document, scope: Scope): Path {
    return [...bodyPath(scope), nodeTable(recipe, scope)];
}

export function nodePath(recipe: Document, scope: Scope, key: string): Path {
    return [...nodesPath(recipe, scope), key];
}

export function nodesOf(recipe: Document, scope: Scope): JsonObject {
    return recipe.members(nodesPath(recipe, scope));
}

export function operatorMember(node: Json | undefined): string {
    return asObject(node).has('operation') && !asObject(node).has('operator') ? 'operation' : 'operator';
}

export function operatorOf(node: Json | undefined): string {
    return asText(asObject(node).get(operatorMember(node))) ?? '';
}

/** A subroutine may have one output that stands alone as "output". */
export function outputPath(recipe: Document, scope: Scope, key: string): Path {
    const body = bodyPath(scope);
    const alone = scope !== null && key === 'output' && recipe.members(body).has('output');
    return alone ? [...body, 'output'] : [...body, 'outputs', key];
}

/** The first is what a plain reference to a call gives. */
export function outputKeys(recipe: Document, scope: Scope): string[] {
    const body = bodyPath(scope);
    const alone = scope !== null && recipe.members(body).has('output') ? ['output'] : [];
    return [...new Set([...alone, ...recipe.keys([...body, 'outputs'])])];
}

/** What kiln calls the output with this key. */
export function outputName(key: string): string {
    const name = key.replace(/^\d{8}(?=\D)/, '');
    return name === 'rgb' ? 'base_color' : name;
}

export function uniqueName(wanted: string, taken: Iterable<string>): string {
    const names = taken instanceof Set ? taken : new Set(taken);
    const stem = wanted.replace(/_\d+$/, '');
    let name = wanted;
    for (let number = 2; names.has(name); number++) name = `${stem}_${number}`;
    return name;
}

export function checkName(name: string, taken: Iterable<string>): void {
    if (name === '') throw new Refusal('A name cannot be empty.');
    if (new Set(taken).has(name)) throw new Refusal(`The name "${name}" is taken.`);
}

/** Fit for filter code, for --set and for the last part of a reference. */
export function identifier(text: string): string {
    return text.replace(/\W+/g, '_').replace(/^(?=\d|$|rgb$)/, '_');
}
