/* Finds places for cards: all of them in a file that has no layout, or those that a layout leaves out. */
import dagre from '@dagrejs/dagre';
import { cardTables, topLeft, type Point } from '../recipe/positions';
import { clamp } from '../recipe/values';
import type { Card, Graph, Wire } from './cards';

export type Places = Map<string, Point>;

const gap = { across: 64, down: 18 };
const squeeze = 0.55;
const canvasAspect = 2.4;

/** Beyond this, dagre takes seconds and may run out of stack. */
const mostForDagre = 500;

function inGrid(cards: readonly Card[], top = 0): Places {
    const columns = Math.ceil(Math.sqrt(canvasAspect * cards.length));
    const cell = cards.reduce(
        (most, { width, height }) => ({
            x: Math.max(most.x, width + gap.across),
            y: Math.max(most.y, height + gap.down),
        }),
        { x: 0, y: 0 },
    );
    return new Map(
        cards.map(({ id }, i) => [id, { x: cell.x * (i % columns), y: top + cell.y * Math.floor(i / columns) }]),
    );
}

/** Left to right along the wires, with the top left corner at `corner`. */
export function arrange(cards: readonly Card[], wires: readonly Wire[], corner: Point): Places {
    // Nodes with no wire, such as those that only meshes read, would make one tall column.
    const wired = new Set(wires.flatMap(({ source, target }) => [source, target]));
    const isLoose = ({ id, table }: Card): boolean =>
        cards.length > mostForDagre || (table === 'operators' && !wired.has(id));
    const ranked = alongWires(
        cards.filter((card) => !isLoose(card)),
        wires,
    );
    const bottom = cards.reduce((most, { id, height }) => Math.max(most, (ranked.get(id)?.y ?? -Infinity) + height), 0);
    const places = new Map([...ranked, ...inGrid(cards.filter(isLoose), bottom + gap.across)]);
    const from = topLeft([...places.values()]);
    return new Map(
        [...places].map(([id, { x, y }]) => [
            id,
            { x: Math.round(x - from.x + corner.x), y: Math.round(y - from.y + corner.y) },
        ]),
    );
}

/** dagre leaves much air between rows, and the canvas is wide and low. This draws a column's cards together. */
function closeUp(column: { y: number; height: number }[]): void {
    const pack = (direction: number): Map<object, number> => {
        let edge = -Infinity;
        const inOrder = column.toSorted((a, b) => a.y - b.y);
        return new Map(
            (direction > 0 ? inOrder : inOrder.toReversed()).map((box) => {
                const middle = Math.max(direction * squeeze * box.y, edge + box.height / 2);
                edge = middle + box.height / 2 + gap.down;
                return [box, direction * middle];
            }),
        );
    };
    const [down, up] = [pack(1), pack(-1)];
    for (const box of column) box.y = ((down.get(box) ?? 0) + (up.get(box) ?? 0)) / 2;
}

function alongWires(cards: readonly Card[], wires: readonly Wire[]): Places {
    const graph = new dagre.graphlib.Graph();
    graph.setGraph({ rankdir: 'LR', ranksep: gap.across, nodesep: gap.down, edgesep: 2 });
    const boxes = new Map(cards.map(({ id, width, height }) => [id, { width, height, x: 0, y: 0 }]));
    for (const [id, box] of boxes) graph.setNode(id, box);
    for (const { source, target } of wires) {
        if (boxes.has(source) && boxes.has(target) && source !== target) graph.setEdge(source, target, {});
    }
    dagre.layout(graph);
    const all = [...boxes.values()];
    const outputs = cards.flatMap(({ id, table }) => (table === 'outputs' ? (boxes.get(id) ?? []) : []));
    const others = all.filter((box) => !outputs.includes(box));
    const right = Math.max(0, ...others.map(({ x, width }) => x + width / 2));
    for (const box of outputs) box.x = right + gap.across + box.width / 2;
    for (const x of new Set(all.map((box) => box.x))) closeUp(all.filter((box) => box.x === x));
    const extent = (axis: 'x' | 'y'): number =>
        Math.max(...all.map((box) => box[axis])) - Math.min(...all.map((box) => box[axis])) + 1;
    // Width that would go unused makes the wires easier to follow.
    const stretch = clamp((canvasAspect * extent('y')) / extent('x'), 1, 1.5);
    return new Map(
        [...boxes].map(([id, { x, y, width, height }]) => [id, { x: stretch * x - width / 2, y: y - height / 2 }]),
    );
}

/** Inputs go to the left of the cards that have a place, outputs to their right, and nodes below. */
export function completePlaces({ cards, wires }: Graph, known: Places): Places {
    const placed = [...cards.values()].flatMap((card) => {
        const point = known.get(card.id);
        return point ? [{ ...card, ...point }] : [];
    });
    if (placed.length === 0) return arrange([...cards.values()], wires, { x: 0, y: 0 });
    const { x, y } = topLeft(placed);
    const right = placed.reduce((most, card) => Math.max(most, card.x + card.width), x);
    const bottom = placed.reduce((most, card) => Math.max(most, card.y + card.height), y);
    const corners = {
        parameters: { x: x - 120 - gap.across, y },
        operators: { x, y: bottom + gap.across },
        outputs: { x: right + gap.across, y },
    };
    const added = cardTables.flatMap((table) => {
        const missing = [...cards.values()].filter((card) => card.table === table && !known.has(card.id));
        return missing.length > 0 ? [...arrange(missing, wires, corners[table])] : [];
    });
    return new Map([...known, ...added]);
}
