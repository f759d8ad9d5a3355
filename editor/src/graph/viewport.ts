/* Lets commands reach the canvas that is on screen. */
import type { ReactFlowInstance, Rect } from '@xyflow/react';
import type { Point } from '../recipe/positions';
import { clamp } from '../recipe/values';
import { placed, type Board } from './board';
import type { Card } from './cards';

export const zoomLimits = { minZoom: 0.04, maxZoom: 2.5 };

interface Canvas {
    flow: Pick<ReactFlowInstance, 'screenToFlowPosition' | 'setViewport'>;
    element: HTMLElement;
}

let canvas: Canvas | null = null;
let pointer: Point | null = null;

export function attachCanvas(attached: Canvas | null): void {
    canvas = attached;
}

export function trackPointer(at: Point | null): void {
    pointer = at;
}

/** On the screen: the pointer if it is over the canvas, and else the middle of that. */
export function pointOfInterest(): Point {
    const box = canvas?.element.getBoundingClientRect();
    return pointer ?? (box ? { x: box.left + box.width / 2, y: box.top + box.height / 3 } : { x: 0, y: 0 });
}

export function toCanvas(onScreen: Point): Point {
    return canvas?.flow.screenToFlowPosition(onScreen) ?? onScreen;
}

function boundsOf(board: Board, cards: readonly Card[]): Rect {
    const boxes = cards.map((card) => ({ ...card, ...placed(board, card) }));
    // In a graph with no nodes yet, the outputs leave room for them on their left.
    const room = cards.length === board.cards.size && !cards.some(({ table }) => table === 'operators') ? 760 : 0;
    const least = (of: (box: Rect) => number): number =>
        boxes.reduce((sofar, box) => Math.min(sofar, of(box)), boxes[0] ? of(boxes[0]) : 0);
    const [x, y] = [least((box) => box.x) - room, least((box) => box.y)];
    return { x, y, width: -least((box) => -box.x - box.width) - x, height: -least((box) => -box.y - box.height) - y };
}

/** Shows these cards as large as they fit, but no larger than life. */
export function frame(board: Board, cards: readonly Card[] = [...board.cards.values()]): void {
    if (!canvas) return;
    const { clientWidth, clientHeight } = canvas.element;
    const { x, y, width, height } = boundsOf(board, cards);
    const zoom = clamp(Math.min((clientWidth - 48) / width, (clientHeight - 32) / height), zoomLimits.minZoom, 1);
    void canvas.flow.setViewport({
        zoom,
        x: clientWidth / 2 - zoom * (x + width / 2),
        y: clientHeight / 2 - zoom * (y + height / 2),
    });
}
