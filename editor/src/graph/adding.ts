/* Search-to-add: operators, outputs, a subroutine's inputs, new filters and the library's materials. */
import { showPicker, type Choice } from '../dialogs/picker';
import type { Document } from '../document/document';
import { declare } from '../recipe/declarations';
import { addFilter, importRecipe } from '../recipe/definitions';
import { addNode, wouldRecurse } from '../recipe/nodes';
import { addOutput, allOutputs, materialOutputs } from '../recipe/outputs';
import { writePositions, type CardName, type Point } from '../recipe/positions';
import type { Reference } from '../recipe/references';
import { bodyPath, outputName } from '../recipe/scope';
import { useAnalysis } from '../state/analysis';
import { editFor } from '../state/recipe';
import { select } from '../state/view';
import { currentBoard, pinned, type Board } from './board';
import { cardId } from './cards';
import { toCanvas } from './viewport';
import { plug, wirableFields, type Socket } from './wiring';

/** The end of a wire that was dropped on the canvas, which the new card takes. */
export type LooseEnd = { source: Reference } | { socket: Socket };

interface Offer extends Omit<Choice, 'run'> {
    table: CardName['table'];
    add: (recipe: Document, at: Point) => [Document, string];
}

function nodeOffers({ recipe, catalog, scope }: Board): Offer[] {
    const defining =
        (define: (document: Document) => [Document, string]): Offer['add'] =>
        (document, at) => {
            const [defined, name] = define(document);
            return addNode(defined, scope, name, at);
        };
    const kinds = catalog.kinds(recipe).filter(({ name }) => !wouldRecurse(recipe, scope, [name]));
    const materials = useAnalysis.getState().library.filter(({ shelf }) => shelf !== 'models');
    return [
        ...kinds.map(({ name, family, help }) => ({
            name,
            group: family,
            help,
            add: defining((document) => [document, name]),
        })),
        {
            name: 'New custom filter',
            group: 'Custom filters',
            help: 'An operator that you write in a language like GLSL.',
            add: defining((document) => addFilter(document, catalog)),
        },
        ...materials.map(({ name, description }) => ({
            name,
            group: 'Library',
            help: description,
            add: defining((document) => importRecipe(document, catalog, name)),
        })),
    ].map((offer) => ({ ...offer, table: 'operators' }));
}

function borderOffers({ recipe, scope }: Board): Offer[] {
    const present = allOutputs(recipe, scope).map(outputName);
    const output = (name: string, key: string, help: string): Offer => ({
        name,
        group: 'Outputs',
        help,
        table: 'outputs',
        add: (document, at) => addOutput(document, scope, key, at),
    });
    if (scope === null) {
        const usual = materialOutputs
            .filter((name) => !present.includes(name))
            .map((name) => output(`${name} output`, name, 'A map of the material.'));
        return [...usual, output('New output', 'image', 'Another image to bake.')];
    }
    const addInput: Offer['add'] = (document, at) => {
        const [declared, key] = declare(document, bodyPath(scope), 'input');
        return [writePositions(declared, scope, [{ table: 'parameters', key, ...at }]), key];
    };
    return [
        {
            name: 'New input',
            group: 'Inputs',
            help: 'A socket on each call to this subroutine.',
            table: 'parameters',
            add: addInput,
        },
        output('New output', 'result', 'Another result of this subroutine.'),
    ];
}

function takeEnd(recipe: Document, { catalog, scope }: Board, card: CardName, end: LooseEnd): Document {
    if ('socket' in end) return plug(recipe, scope, card, end.socket);
    const [field] = card.table === 'operators' ? wirableFields(recipe, catalog, scope, card.key) : [];
    return card.table === 'outputs' || (field && !field.constant)
        ? plug(recipe, scope, end.source, { ...card, parameter: field?.name ?? '' })
        : recipe;
}

function add({ table, add: make }: Offer, at: Point, end: LooseEnd | undefined): void {
    const board = currentBoard();
    const key = editFor(() => {
        const [added, name] = make(pinned(board), at);
        return [end ? takeEnd(added, board, { table, key: name }, end) : added, name];
    });
    if (key !== undefined) select([cardId({ table, key })]);
}

export function offerCards(onScreen: Point, end?: LooseEnd): void {
    const board = currentBoard();
    const { x, y } = toCanvas(onScreen);
    // The new card's port lands about where the wire was dropped.
    const at = !end ? { x: x - 60, y: y - 18 } : 'source' in end ? { x, y: y - 84 } : { x: x - 176, y: y - 84 };
    const unfit = end && ('source' in end ? 'parameters' : 'outputs');
    const offers = [...nodeOffers(board), ...borderOffers(board)].filter(({ table }) => table !== unfit);
    showPicker(
        'Add a node',
        onScreen,
        offers.map((offer) => ({ ...offer, run: () => add(offer, at, end) })),
    );
}
