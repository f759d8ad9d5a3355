/* What can be done to a parameter besides setting it. */
import type { MenuItem } from '../dialogs/menu';
import { showPicker } from '../dialogs/picker';
import type { Document } from '../document/document';
import { setChildren } from '../document/edit';
import { isArray, type Json, type Path } from '../document/json';
import { canExpose, expose } from '../recipe/declarations';
import { downstream } from '../recipe/dependencies';
import { declaredField, defaultLanes, takesNode, type Field } from '../recipe/fields';
import type { Point } from '../recipe/positions';
import { isReference, setReference, type Reference } from '../recipe/references';
import { bodyPath, nodesOf, operatorOf, outputName, type Scope } from '../recipe/scope';
import { formatColor, lanesOf, parseColor, round } from '../recipe/values';
import { currentCatalog } from '../state/analysis';
import { notify } from '../state/notices';
import { currentRecipe, edit, editFor } from '../state/recipe';

/** A parameter's place in the recipe. */
export interface Slot {
    field: Field;
    scope: Scope;
    path: Path;
    /** The node that has it, which it must not be fed from. */
    node?: string;
}

const groups = { parameters: 'Declared parameters', outputs: 'Outputs', operators: 'Nodes' };
type Source = Reference & { table: keyof typeof groups };

function fittingParameters(recipe: Document, { field, scope }: Slot): Source[] {
    const declarations = new Map([
        ...recipe.members(['parameters']),
        ...recipe.members([...bodyPath(scope), 'parameters']),
    ]);
    const fits = (declared: Field): boolean =>
        declared.input === true || (takesNode(field) ? takesNode(declared) : declared.type === field.type);
    return [...declarations].flatMap(([key, entry]) =>
        fits(declaredField(key, entry)) ? [{ table: 'parameters', key }] : [],
    );
}

function fittingNodes(recipe: Document, { field, scope, node }: Slot): Source[] {
    const later = downstream(recipe, scope, node === undefined ? [] : [node]);
    return [...nodesOf(recipe, scope)].flatMap(([key, entry]): Source[] => {
        const outputs = currentCatalog().kind(recipe, operatorOf(entry))?.outputs ?? [];
        if (later.has(key) || !takesNode(field)) return [];
        return outputs.length > 1
            ? outputs.map((output) => ({ table: 'operators', key, output }))
            : [{ table: 'operators', key }];
    });
}

function sourcesFor(recipe: Document, slot: Slot): Source[] {
    const { materialMembers, materialTextures } = currentCatalog().tables;
    const isTexture =
        slot.path[0] === 'materials' &&
        materialMembers.slice(0, materialTextures).some(({ name }) => name === slot.field.name);
    const outputs = isTexture
        ? recipe.keys(['outputs']).map((key): Source => ({ table: 'outputs', key: outputName(key) }))
        : [];
    return [...outputs, ...fittingParameters(recipe, slot), ...fittingNodes(recipe, slot)];
}

function exposeSlot({ field, scope, path }: Slot): void {
    const name = editFor((recipe) => expose(recipe, scope, path, field));
    if (name !== undefined) notify(`"${name}" is now a parameter of the ${scope === null ? 'recipe' : 'subroutine'}.`);
}

export function offerSources(slot: Slot, at: Point): void {
    const choices = sourcesFor(currentRecipe(), slot).map((source) => ({
        name: source.output === undefined ? source.key : `${source.key} / ${source.output}`,
        group: groups[source.table],
        run: () => edit((now) => setReference(now, slot.scope, slot.path, source)),
    }));
    showPicker('Connect to', at, choices);
}

export function parameterMenu(slot: Slot, at: Point, write: (value: Json | undefined) => void): MenuItem[] {
    const { field, path } = slot;
    const recipe = currentRecipe();
    const given = recipe.get(path);
    const items: MenuItem[] = [
        { label: 'Reset to default', disabled: given === undefined || field.required, run: () => write(undefined) },
        {
            label: 'Connect to…',
            disabled: sourcesFor(recipe, slot).length === 0 || field.editor === 'code',
            run: () => offerSources(slot, at),
        },
        { label: 'Expose as parameter', disabled: !canExpose(field, given), run: () => exposeSlot(slot) },
    ];
    if ((field.type === 'vector' || field.type === 'color') && field.lanes === 4 && !isReference(given)) {
        const lanes = lanesOf(given ?? field.default, defaultLanes(field));
        const opaque = isArray(given) || field.type === 'color' ? lanes : ([lanes[0], lanes[1], lanes[2], 1] as const);
        if (!parseColor(given)) items.push({ label: 'Edit as a colour', run: () => write(formatColor(opaque)) });
        if (parseColor(given))
            items.push({ label: 'Edit as numbers', run: () => write(lanes.map((lane) => round(lane, 4))) });
    }
    if (field.editor === 'curve' && isArray(given)) {
        const copies = ['red', 'green', 'blue'].map((name) => [name, given] as const);
        items.push({
            label: 'Use for red, green and blue',
            run: () => edit((now) => setChildren(now, path.slice(0, -1), copies)),
        });
    }
    return items;
}
