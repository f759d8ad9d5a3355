import type { KeyboardEvent } from 'react';
import type { Point } from '../recipe/positions';
import { launch } from '../state/notices';
import { present } from './overlay';

export interface MenuItem {
    label: string;
    /** A shortcut, or a word more about it. */
    hint?: string;
    disabled?: boolean;
    run: () => unknown;
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
    const step = event.key === 'ArrowDown' ? 1 : event.key === 'ArrowUp' ? -1 : 0;
    if (step === 0) return;
    event.preventDefault();
    const items = [...event.currentTarget.querySelectorAll<HTMLElement>('button:enabled')];
    items.at((items.findIndex((item) => item === document.activeElement) + step) % items.length)?.focus();
}

export function showMenu(label: string, at: Point, items: readonly MenuItem[]): void {
    const chosen = present<MenuItem>(label, at, (close) => (
        <div role="menu" aria-label={label} className="menu" onKeyDown={moveFocus}>
            {items.map((item) => (
                <button key={item.label} role="menuitem" disabled={item.disabled} onClick={() => close(item)}>
                    <span>{item.label}</span>
                    {item.hint !== undefined && <small aria-hidden>{item.hint}</small>}
                </button>
            ))}
        </div>
    ));
    launch(chosen.then((item) => item?.run()));
}
