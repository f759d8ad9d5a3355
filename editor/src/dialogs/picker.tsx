/* A list to search and pick from: operators, mesh filters, things to link to. */
import { Fragment, useEffect, useRef, useState, type ReactElement } from 'react';
import type { Point } from '../recipe/positions';
import { launch } from '../state/notices';
import { present } from './overlay';

export interface Choice {
    name: string;
    group: string;
    help?: string;
    run: () => unknown;
}

const plain = (text: string): string => text.toLowerCase().replaceAll('_', ' ').trim();

/** Lower is better, and -1 is no match. */
function rank({ name, group, help = '' }: Choice, query: string): number {
    const title = plain(name);
    const hasWords = (text: string): boolean => query.split(' ').every((word) => text.includes(word));
    return [
        title === query,
        title.startsWith(query),
        hasWords(title),
        hasWords(plain(`${name} ${group} ${help}`)),
    ].indexOf(true);
}

function search(choices: readonly Choice[], query: string): readonly Choice[] {
    if (query === '') return choices;
    const ranked = choices.map((choice) => ({ choice, rank: rank(choice, query) })).filter((entry) => entry.rank >= 0);
    return ranked.sort((a, b) => a.rank - b.rank).map(({ choice }) => choice);
}

interface Props {
    label: string;
    choices: readonly Choice[];
    onPick: (choice: Choice) => void;
}

function Picker({ label, choices, onPick }: Props): ReactElement {
    const [query, setQuery] = useState('');
    const [index, setIndex] = useState(0);
    const list = useRef<HTMLUListElement>(null);
    const found = search(choices, plain(query));
    const active = found[index];
    useEffect(() => {
        list.current?.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' });
    }, [active]);

    return (
        <div className="picker">
            <input
                type="text"
                role="combobox"
                aria-label={label}
                aria-expanded
                aria-controls="choices"
                aria-activedescendant={`choice-${index}`}
                placeholder={`${label}…`}
                spellCheck={false}
                value={query}
                onChange={(event) => {
                    setQuery(event.target.value);
                    setIndex(0);
                }}
                onKeyDown={(event) => {
                    const step = event.key === 'ArrowDown' ? 1 : event.key === 'ArrowUp' ? -1 : 0;
                    if (step !== 0 || event.key === 'Enter') event.preventDefault();
                    if (step !== 0 && found.length > 0) setIndex((index + step + found.length) % found.length);
                    if (event.key === 'Enter' && active) onPick(active);
                }}
            />
            <ul ref={list} id="choices" role="listbox" aria-label="Choices" tabIndex={-1}>
                {found.map((choice, i) => (
                    <Fragment key={i}>
                        {query === '' && choice.group !== found[i - 1]?.group && (
                            <li role="presentation">{choice.group}</li>
                        )}
                        <li
                            id={`choice-${i}`}
                            role="option"
                            aria-selected={i === index}
                            onPointerMove={() => setIndex(i)}
                            onClick={() => onPick(choice)}
                        >
                            <span>{choice.name}</span>
                            {query !== '' && <small aria-hidden>{choice.group}</small>}
                        </li>
                    </Fragment>
                ))}
            </ul>
            <p>{active ? active.help : 'Nothing matches.'}</p>
        </div>
    );
}

export function showPicker(label: string, at: Point, choices: readonly Choice[]): void {
    const chosen = present<Choice>(label, at, (close) => <Picker label={label} choices={choices} onPick={close} />);
    launch(chosen.then((choice) => choice?.run()));
}
