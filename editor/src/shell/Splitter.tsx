import type { ReactElement } from 'react';
import { arrowStep, drag } from '../controls/gestures';
import { clamp } from '../recipe/values';

interface Props {
    label: string;
    /** What it sizes lies to its right if it is vertical, and below it if not. */
    vertical?: boolean;
    /** In percent of the window. */
    size: number;
    onResize: (size: number) => void;
}

export function Splitter({ label, vertical, size, onResize }: Props): ReactElement {
    const resize = (change: number): void => onResize(clamp(size + change, 10, 65));
    return (
        <div
            className={vertical ? 'splitter vertical' : 'splitter horizontal'}
            role="separator"
            tabIndex={0}
            aria-label={label}
            aria-orientation={vertical ? 'vertical' : 'horizontal'}
            aria-valuenow={Math.round(size)}
            onPointerDown={(press) => {
                press.preventDefault();
                drag(press, ({ clientX, clientY }) =>
                    resize(
                        100 *
                            (vertical
                                ? (press.clientX - clientX) / innerWidth
                                : (press.clientY - clientY) / innerHeight),
                    ),
                );
            }}
            onKeyDown={(event) => {
                const step = arrowStep(event, 1);
                if (step) resize(vertical ? -step.x : step.y);
            }}
        />
    );
}
