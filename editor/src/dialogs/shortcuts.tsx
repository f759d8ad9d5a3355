import type { ReactElement } from 'react';
import { launch } from '../state/notices';
import { present } from './overlay';

interface Entry {
    label: string;
    shortcut: string;
    inGraph?: boolean;
}

const mouse: Entry[] = [
    { label: 'Add a node', shortcut: 'Double-click the canvas' },
    { label: 'Add a connected node', shortcut: 'Drop a wire on the canvas' },
    { label: 'Connect any parameter', shortcut: 'Drop a wire on a node' },
    { label: 'Cut a wire', shortcut: 'Double-click it' },
    { label: 'Preview, or enter', shortcut: 'Double-click a node' },
    { label: 'Select several', shortcut: 'Drag, or Shift+click' },
    { label: 'Pan', shortcut: 'Right drag, or Space+drag' },
    { label: 'Zoom', shortcut: 'Wheel' },
];

function List({ title, entries }: { title: string; entries: readonly Entry[] }): ReactElement {
    return (
        <section>
            <h3>{title}</h3>
            <dl>
                {entries.map(({ label, shortcut }) => (
                    <div key={label}>
                        <dt>{label}</dt>
                        <dd>
                            <kbd>{shortcut}</kbd>
                        </dd>
                    </div>
                ))}
            </dl>
        </section>
    );
}

export function showShortcuts(entries: readonly Entry[]): void {
    launch(
        present('Shortcuts', undefined, (close) => (
            <>
                <div className="shortcuts">
                    <List title="Anywhere" entries={entries.filter(({ inGraph }) => !inGraph)} />
                    <List title="In the graph" entries={entries.filter(({ inGraph }) => inGraph)} />
                    <List title="With the mouse" entries={mouse} />
                </div>
                <footer>
                    <a href="licenses.txt" target="_blank" rel="noreferrer">
                        Licences of the libraries in this page
                    </a>
                    <button data-focus onClick={() => close()}>
                        Close
                    </button>
                </footer>
            </>
        )),
    );
}
