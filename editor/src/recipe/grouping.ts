/* Moves nodes into a new subroutine, and a subroutine's nodes back out. Neither changes a pixel. */
import { Refusal, type Document } from '../document/document';
import { set, setChildren } from '../document/edit';
import { object, valueAt, type Json, type Writable } from '../document/json';
import type { Catalog } from './catalog';
import { substitute, takenParameters } from './declarations';
import { removeDefinition } from './definitions';
import { callsTo, downstream, readerOf } from './dependencies';
import { declaredField } from './fields';
import { avoidKeys, newNode, removeNodes } from './nodes';
import { moveTo, positionOf, readPositions, topLeft, writePositions } from './positions';
import { allUses, readReference, retarget, usesOf, writeReference, type Reference, type Use } from './references';
import {
    bodyPath,
    identifier,
    nodePath,
    nodesOf,
    nodesPath,
    nodeTable,
    operatorOf,
    outputKeys,
    outputName,
    outputPath,
    uniqueName,
    type Scope,
} from './scope';

const identity = ({ table, key, output }: Reference): string => JSON.stringify([table, key, output]);

/** Gives each distinct reference that crosses the group's border a name. */
function nameCrossings(
    uses: readonly Use[],
    taken: readonly string[],
): Map<string, { name: string; reference: Reference }> {
    const crossings = new Map<string, { name: string; reference: Reference }>();
    for (const use of uses) {
        if (crossings.has(identity(use))) continue;
        const names = [...taken, ...[...crossings.values()].map(({ name }) => name)];
        crossings.set(identity(use), { name: uniqueName(identifier(use.output ?? use.key), names), reference: use });
    }
    return crossings;
}

/** Gives the key of the call, which is also the subroutine's name. */
export function group(recipe: Document, catalog: Catalog, scope: Scope, keys: readonly string[]): [Document, string] {
    if (keys.length === 0) throw new Refusal('Select the nodes to group.');
    const inside = new Set<string | undefined>(keys);
    const uses = allUses(recipe).filter((use) => use.scope === scope);
    const isInner = (use: Use): boolean => use.table === 'operators' && inside.has(use.key);
    // The recipe's parameters are visible inside; the parameters of a surrounding subroutine must be handed on.
    const entering = uses.filter(
        (use) =>
            inside.has(readerOf(recipe, use)) && !isInner(use) && (use.table === 'operators' || use.owner !== null),
    );
    const leaving = uses.filter((use) => isInner(use) && !inside.has(readerOf(recipe, use)));
    const later = downstream(recipe, scope, keys);
    const between = entering.find((use) => use.table === 'operators' && later.has(use.key));
    if (between) throw new Refusal(`"${between.key}" lies between the selected nodes. Select it too.`);

    const name = uniqueName('group', [...catalog.takenNames(recipe), ...nodesOf(recipe, scope).keys()]);
    const inputs = nameCrossings(entering, takenParameters(recipe, []));
    const ends = keys.filter((key) => !uses.some((use) => use.table === 'operators' && use.key === key));
    const loose = ends.map((key): Use => ({ table: 'operators', key, path: [], scope, owner: scope }));
    const outputs = nameCrossings([...leaving, ...loose], []);

    const wired = retarget(recipe, entering, (use) => ({
        table: 'parameters',
        key: inputs.get(identity(use))?.name ?? '',
    }));
    const references = (crossings: typeof inputs): Map<string, Json> =>
        new Map(
            [...crossings.values()].map((crossing) => [
                crossing.name,
                writeReference(recipe, scope, crossing.reference),
            ]),
        );
    const body = object<Writable>({
        parameters: inputs.size > 0 ? new Map([...inputs.values()].map((input) => [input.name, new Map()])) : undefined,
        [nodeTable(recipe, scope)]: new Map(keys.map((key) => [key, wired.verbatim(nodePath(recipe, scope, key))])),
        outputs: references(outputs),
    });
    const call = newNode(recipe, scope, name, inputs.size > 0 ? references(inputs) : undefined);
    const placed = readPositions(recipe, scope).filter(({ table, key }) => table === 'operators' && inside.has(key));

    let result = retarget(wired, leaving, (use) => ({
        table: 'operators',
        key: name,
        output: outputs.get(identity(use))?.name,
    }));
    result = set(set(result, bodyPath(name), body), nodePath(recipe, scope, name), call);
    result = writePositions(removeNodes(result, scope, keys), name, placed);
    return [
        placed.length > 0
            ? writePositions(result, scope, [{ table: 'operators', key: name, ...topLeft(placed) }])
            : result,
        name,
    ];
}

/** A copy of the recipe in which the subroutine has keys that are free in `scope`, and the arguments written in. */
function instantiate(recipe: Document, catalog: Catalog, scope: Scope, call: string): Document {
    const name = operatorOf(nodesOf(recipe, scope).get(call));
    const copy = avoidKeys(recipe, name, nodesOf(recipe, scope));
    const hidden = allUses(copy).find(
        (use) =>
            use.scope === name &&
            use.owner === null &&
            scope !== null &&
            recipe.members([...bodyPath(scope), 'parameters']).has(use.key),
    );
    if (hidden)
        throw new Refusal(`The parameter "${hidden.key}" means something else out here. Rename one of the two first.`);

    const declarations = copy.members([...bodyPath(name), 'parameters']);
    const valueOf = (key: string, depth: number): Json => {
        const given = valueAt(nodesOf(recipe, scope).get(call), ['parameters', key]);
        const fallback = declaredField(key, declarations.get(key)).default;
        const other = readReference(copy, name, fallback);
        const isAlias = other?.table === 'parameters' && declarations.has(other.key) && depth < declarations.size;
        return given ?? (isAlias ? valueOf(other.key, depth + 1) : fallback);
    };
    const reads = allUses(copy).filter(
        (use) => use.table === 'parameters' && use.owner === name && use.path[2] !== 'parameters',
    );
    return reads.reduce(
        (result, use) =>
            substitute(
                result,
                use,
                valueOf(use.key, 0),
                declaredField(use.key, declarations.get(use.key)),
                catalog.fieldAt(copy, use.path),
            ),
        copy,
    );
}

/** Gives the keys of the nodes that take the call's place. The subroutine goes with its last call. */
export function ungroup(recipe: Document, catalog: Catalog, scope: Scope, call: string): [Document, string[]] {
    const name = operatorOf(nodesOf(recipe, scope).get(call));
    if (!recipe.members(['subroutines']).has(name))
        throw new Refusal("Only a call to one of the recipe's subroutines can be ungrouped.");
    const copy = instantiate(recipe, catalog, scope, call);
    const keys = [...nodesOf(copy, name).keys()];
    let result = setChildren(
        recipe,
        nodesPath(recipe, scope),
        keys.map((key) => [key, copy.verbatim(nodePath(copy, name, key))]),
    );

    const sourceOf = ({ output }: Use): Reference | undefined => {
        const key = outputKeys(recipe, name).find(
            (candidate) => output === undefined || outputName(candidate) === output,
        );
        return key === undefined ? undefined : readReference(result, scope, copy.get(outputPath(copy, name, key)));
    };
    const readers = usesOf(result, scope, 'operators', call);
    const sources = new Map(readers.map((use) => [use, sourceOf(use)]));
    result = removeNodes(
        retarget(result, readers, (use) => sources.get(use) ?? use),
        scope,
        [call],
    );

    const corner = positionOf(recipe, scope, { table: 'operators', key: call });
    const placed = readPositions(copy, name).filter(({ table }) => table === 'operators');
    if (corner) result = writePositions(result, scope, moveTo(placed, corner));
    return [callsTo(result, name).length > 0 ? result : removeDefinition(result, 'subroutines', name), keys];
}
