/* The one dialog, menu or picker that is open. A modal <dialog> traps the focus and gives it back. */
import { useLayoutEffect, useRef, type ReactElement, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import type { Point } from '../recipe/positions';
import { clamp } from '../recipe/values';

interface Overlay {
    label: string;
    /** Where a menu or picker opens. A dialog is centred. */
    at?: Point;
    content: ReactNode;
    cancel: () => void;
}

const useOverlay = create<{ overlay: Overlay | null }>(() => ({ overlay: null }));

export const hasOverlay = (): boolean => useOverlay.getState().overlay !== null;

/** Resolves to what the content closes it with, or to undefined if the user backs out. */
export function present<T>(
    label: string,
    at: Point | undefined,
    render: (close: (result?: T) => void) => ReactNode,
): Promise<T | undefined> {
    useOverlay.getState().overlay?.cancel();
    return new Promise((resolve) => {
        const close = (result?: T): void => {
            if (useOverlay.getState().overlay === overlay) flushSync(() => useOverlay.setState({ overlay: null }));
            resolve(result);
        };
        const overlay: Overlay = { label, at, content: render(close), cancel: () => close() };
        useOverlay.setState({ overlay });
    });
}

export function below(element: Element): Point {
    const { left, bottom } = element.getBoundingClientRect();
    return { x: left, y: bottom + 4 };
}

function Modal({ label, at, content, cancel }: Overlay): ReactElement {
    const ref = useRef<HTMLDialogElement>(null);
    useLayoutEffect(() => {
        const dialog = ref.current;
        if (!dialog) return;
        dialog.showModal();
        dialog.querySelector<HTMLElement>('[data-focus]')?.focus();
        if (at) {
            dialog.style.left = `${clamp(at.x, 8, innerWidth - dialog.offsetWidth - 8)}px`;
            dialog.style.top = `${clamp(at.y, 8, innerHeight - dialog.offsetHeight - 8)}px`;
        }
        return () => dialog.close();
    }, [at]);
    return (
        <dialog
            ref={ref}
            className={at ? 'popup' : 'dialog'}
            aria-label={label}
            onCancel={(event) => {
                event.preventDefault();
                cancel();
            }}
            onPointerDown={(event) => {
                if (at && event.target === event.currentTarget) cancel();
            }}
            onContextMenu={(event) => {
                if (at) event.preventDefault();
            }}
        >
            {!at && <h2>{label}</h2>}
            {content}
        </dialog>
    );
}

export function Overlays(): ReactNode {
    const { overlay } = useOverlay();
    return overlay && <Modal {...overlay} />;
}
