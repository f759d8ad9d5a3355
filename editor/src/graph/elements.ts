/* A board as React Flow takes it. An element that has not changed stays the same object, so it is not drawn again. */
import { Position, type Edge, type NodeHandle } from '@xyflow/react';
import { useMemo, useState } from 'react';
import type { Problem } from '../engine/api';
import { cardOfProblem } from '../state/problems';
import type { Places } from './arrange';
import type { Board } from './board';
import type { Card } from './cards';
import type { CardNode } from './CardView';

/** Of a port, as the style sheet has it. */
const portSize = 12;

type Interner = <T>(id: string, likeness: unknown[], make: () => T) => T;

function createInterner(): Interner {
    const known = new Map<string, { likeness: unknown[]; value: unknown }>();
    return <T>(id: string, likeness: unknown[], make: () => T): T => {
        const entry = known.get(id);
        if (entry?.likeness.every((part, i) => part === likeness[i])) return entry.value as T;
        const value = make();
        known.set(id, { likeness, value });
        return value;
    };
}

function handlesOf({ inputs, outputs, width }: Card): NodeHandle[] {
    const box = (x: number, y: number): Omit<NodeHandle, 'type' | 'position'> => ({
        x: x - portSize / 2,
        y: y - portSize / 2,
        width: portSize,
        height: portSize,
    });
    return [
        ...inputs.map(({ id, y }): NodeHandle => ({ id, type: 'target', position: Position.Left, ...box(0, y) })),
        ...outputs.map(({ id, y }): NodeHandle => ({ id, type: 'source', position: Position.Right, ...box(width, y) })),
    ];
}

export function useElements(
    board: Board,
    problems: readonly Problem[],
    selection: ReadonlySet<string>,
    dragged: Places,
): { nodes: CardNode[]; edges: Edge[] } {
    const [intern] = useState(createInterner);
    const contents = useMemo(() => {
        // Errors come first, and the first problem of a card is the one it shows.
        const byCard = new Map(
            problems.toReversed().flatMap((problem) => {
                const place = cardOfProblem(problem);
                return place?.scope === board.scope
                    ? [[place.id, { severity: problem.severity, message: problem.message }] as const]
                    : [];
            }),
        );
        return [...board.cards.values()].map((card) => {
            const data = { card, problem: byCard.get(card.id) };
            return intern(`data ${card.id}`, [JSON.stringify(data)], () => data);
        });
    }, [board, problems, intern]);

    const nodes = useMemo(
        () =>
            contents.map((data) => {
                const { id, width, height, title, subtitle } = data.card;
                const position = dragged.get(id) ?? board.places.get(id) ?? { x: 0, y: 0 };
                const selected = selection.has(id);
                return intern(id, [data, position.x, position.y, selected], (): CardNode => ({
                    id,
                    type: 'card',
                    data,
                    position,
                    selected,
                    width,
                    height,
                    measured: { width, height },
                    handles: handlesOf(data.card),
                    ariaLabel: `${title}, ${subtitle}`,
                }));
            }),
        [contents, board, selection, dragged, intern],
    );

    const edges = useMemo(
        () =>
            board.wires.map(({ id, source, sourceHandle, target, targetHandle }) => {
                const selected = selection.has(id);
                const className = selection.has(source) || selection.has(target) ? 'near' : '';
                return intern(id, [source, sourceHandle, selected, className], (): Edge => ({
                    id,
                    source,
                    sourceHandle,
                    target,
                    targetHandle,
                    selected,
                    className,
                    reconnectable: 'target',
                }));
            }),
        [board, selection, intern],
    );
    return { nodes, edges };
}
