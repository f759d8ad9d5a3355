import { type DOMAttributes, type RefObject, useEffect, useRef, useState } from 'react';

/** A zoom of 1 fits the picture in the frame. `x` and `y` move its middle from the frame's, in CSS pixels. */
interface View {
    zoom: number;
    x: number;
    y: number;
}

interface Zoom {
    frame: RefObject<HTMLDivElement | null>;
    size: { width: number; height: number };
    view: View;
    fit: () => void;
    handlers: DOMAttributes<HTMLElement>;
}

const FITTED: View = { zoom: 1, x: 0, y: 0 };
const [LEAST, MOST, KEY_ZOOM, KEY_STEP] = [0.25, 128, 1.25, 40];

/** Keeps the point (x, y), measured from the frame's middle, where it is. */
function zoomed(view: View, factor: number, x = 0, y = 0): View {
    const zoom = Math.min(Math.max(view.zoom * factor, LEAST), MOST);
    const growth = zoom / view.zoom;
    return { zoom, x: x + (view.x - x) * growth, y: y + (view.y - y) * growth };
}

const moved = (view: View, x: number, y: number): View => ({ ...view, x: view.x + x, y: view.y + y });

const KEYS: Record<string, (view: View) => View> = {
    '+': (view) => zoomed(view, KEY_ZOOM),
    '=': (view) => zoomed(view, KEY_ZOOM),
    '-': (view) => zoomed(view, 1 / KEY_ZOOM),
    '0': () => FITTED,
    ArrowLeft: (view) => moved(view, KEY_STEP, 0),
    ArrowRight: (view) => moved(view, -KEY_STEP, 0),
    ArrowUp: (view) => moved(view, 0, KEY_STEP),
    ArrowDown: (view) => moved(view, 0, -KEY_STEP),
};

export function useZoom(): Zoom {
    const frame = useRef<HTMLDivElement>(null);
    const pointer = useRef({ x: 0, y: 0 });
    const [view, setView] = useState(FITTED);
    const [size, setSize] = useState({ width: 0, height: 0 });

    useEffect(() => {
        const element = frame.current;
        if (!element) return undefined;
        // React's own wheel listener is passive, and a pinch would zoom the whole page.
        const onWheel = (event: WheelEvent): void => {
            event.preventDefault();
            const box = element.getBoundingClientRect();
            const factor = Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : event.ctrlKey ? 0.01 : 0.002));
            const x = event.clientX - box.left - box.width / 2;
            const y = event.clientY - box.top - box.height / 2;
            setView((before) => zoomed(before, factor, x, y));
        };
        const observer = new ResizeObserver(() =>
            setSize({ width: element.clientWidth, height: element.clientHeight }),
        );
        observer.observe(element);
        element.addEventListener('wheel', onWheel, { passive: false });
        return () => {
            observer.disconnect();
            element.removeEventListener('wheel', onWheel);
        };
    }, []);

    const fit = (): void => setView(FITTED);
    const handlers: DOMAttributes<HTMLElement> = {
        onPointerDown(event) {
            pointer.current = { x: event.clientX, y: event.clientY };
            event.currentTarget.setPointerCapture(event.pointerId);
        },
        onPointerMove({ currentTarget, pointerId, clientX, clientY }) {
            if (!currentTarget.hasPointerCapture(pointerId)) return;
            const { x, y } = pointer.current;
            pointer.current = { x: clientX, y: clientY };
            setView((before) => moved(before, clientX - x, clientY - y));
        },
        onDoubleClick: fit,
        onKeyDown(event) {
            const change = event.ctrlKey || event.metaKey ? undefined : KEYS[event.key];
            if (!change) return;
            event.preventDefault();
            event.stopPropagation();
            setView(change);
        },
    };
    return { frame, size, view, fit, handlers };
}
