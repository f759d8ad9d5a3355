/* Tells which changes belong to one drag, so that they are undone together. */
import { useRef, type KeyboardEvent, type PointerEvent as ReactPointerEvent } from 'react';
import type { Gesture } from '../document/history';
import type { Point } from '../recipe/positions';

export type Change<T> = (value: T, gesture?: Gesture) => void;

interface GestureSource {
    current: () => Gesture;
    /** For the element: each press of the mouse or of a key begins a new gesture. */
    handlers: { onPointerDownCapture: () => void; onKeyDownCapture: (event: KeyboardEvent) => void };
}

export function useGesture(): GestureSource {
    const gesture = useRef<Gesture>({});
    return {
        current: () => gesture.current,
        handlers: {
            onPointerDownCapture: () => (gesture.current = {}),
            onKeyDownCapture: (event) => {
                if (!event.repeat) gesture.current = {};
            },
        },
    };
}

/** From 0 to 1 across and down the element. */
export function fractionOf(element: Element, { clientX, clientY }: { clientX: number; clientY: number }): Point {
    const { left, top, width, height } = element.getBoundingClientRect();
    return { x: (clientX - left) / width, y: (clientY - top) / height };
}

/** Follows the pointer from this press until it is let go. */
export function drag(press: ReactPointerEvent, onMove: (event: PointerEvent) => void, onEnd?: () => void): void {
    if (press.button !== 0) return;
    press.stopPropagation();
    const ended = new AbortController();
    const end = (): void => {
        ended.abort();
        onEnd?.();
    };
    let hasMoved = false;
    const move = (event: PointerEvent): void => {
        // A click that trembles selects, and does not move.
        hasMoved ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > 2;
        if (hasMoved) onMove(event);
    };
    addEventListener('pointermove', move, { signal: ended.signal });
    addEventListener('pointerup', end, { signal: ended.signal });
    addEventListener('pointercancel', end, { signal: ended.signal });
}

const arrows = new Map([
    ['ArrowLeft', { x: -1, y: 0 }],
    ['ArrowRight', { x: 1, y: 0 }],
    ['ArrowUp', { x: 0, y: 1 }],
    ['ArrowDown', { x: 0, y: -1 }],
]);

/** The way an arrow key points, with y up; ten times as far with Shift. */
export function arrowStep(event: KeyboardEvent, size: number): Point | undefined {
    const arrow = arrows.get(event.key);
    if (!arrow) return undefined;
    event.preventDefault();
    const distance = event.shiftKey ? 10 * size : size;
    return { x: arrow.x * distance, y: arrow.y * distance };
}
