/* Which node reads which, and which subroutine calls which. */
import type { Document } from '../document/document';
import { startsWith } from '../document/json';
import { allUses, type Use } from './references';
import { nodesOf, nodesPath, operatorOf, scopesOf, type Scope } from './scope';

/** `starts`, and all that `next` leads to from them. */
export function reach<T>(starts: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
    const reached = new Set(starts);
    for (const item of reached) for (const other of next(item)) reached.add(other);
    return reached;
}

/** The node whose parameter holds this reference, if it is a node's. */
export function readerOf(recipe: Document, use: Use): string | undefined {
    const table = nodesPath(recipe, use.scope);
    return startsWith(use.path, table) ? String(use.path[table.length]) : undefined;
}

/** These nodes, and all that read them directly or through others. */
export function downstream(recipe: Document, scope: Scope, keys: Iterable<string>): Set<string> {
    const readers = new Map<string, string[]>();
    for (const use of allUses(recipe)) {
        const reader = use.scope === scope && use.table === 'operators' ? readerOf(recipe, use) : undefined;
        if (reader !== undefined) readers.set(use.key, [...(readers.get(use.key) ?? []), reader]);
    }
    return reach(keys, (key) => readers.get(key) ?? []);
}

export function operatorsIn(recipe: Document, scope: Scope): string[] {
    return [...nodesOf(recipe, scope).values()].map(operatorOf);
}

/** These operators, and those that the subroutines among them use. */
export function operatorsBehind(recipe: Document, names: Iterable<string>): Set<string> {
    return reach(names, (name) => operatorsIn(recipe, name));
}

export function callsTo(recipe: Document, operator: string): { scope: Scope; key: string }[] {
    return scopesOf(recipe).flatMap((scope) =>
        [...nodesOf(recipe, scope)].flatMap(([key, node]) => (operatorOf(node) === operator ? [{ scope, key }] : [])),
    );
}
