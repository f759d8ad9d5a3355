/* A <textarea> with clear text, over the same lines in colour. */
import { memo, useEffect, useRef, type KeyboardEvent, type ReactElement } from 'react';
import type { Gesture } from '../document/history';
import type { Change } from './gestures';

export interface Mark {
    /** From 1. */
    line: number;
    severity: 'error' | 'warning';
    message: string;
}

const tokenClasses = ['comment', 'key', 'string', 'number', 'keyword', 'call'];
const tokens =
    /(\/\/.*|\/\*.*?\*\/)|("(?:[^"\\]|\\.)*"(?=\s*:))|("(?:[^"\\]|\\.)*")|(\b\d[\w.]*)|\b(if|else|for|while|break|continue|return|const|in|out|inout|true|false|null|bool|u?int|float|[biu]?vec[234]|mat2)\b|(\b\w+(?=\())/g;

/** A pause this long in the typing begins a new undo step. */
const pauseMilliseconds = 1000;
const longestColoured = 2000;

const Line = memo(function Line({ text, severity }: { text: string; severity?: string }): ReactElement {
    const parts: (string | ReactElement)[] = [];
    let done = 0;
    for (const match of text.length <= longestColoured ? text.matchAll(tokens) : []) {
        const kind = tokenClasses.find((_, group) => match[group + 1] !== undefined);
        parts.push(
            text.slice(done, match.index),
            <span key={match.index} className={kind}>
                {match[0]}
            </span>,
        );
        done = match.index + match[0].length;
    }
    return (
        <div className={severity}>
            {parts}
            {text.slice(done)}
            {'\n'}
        </div>
    );
});

/** Enter keeps the line's indent. Tab is left to move the focus. */
function keepIndent(event: KeyboardEvent<HTMLTextAreaElement>): string | undefined {
    const area = event.currentTarget;
    const indent = /^[ \t]+/.exec(area.value.slice(0, area.selectionStart).split('\n').at(-1) ?? '')?.[0];
    if (event.key !== 'Enter' || indent === undefined) return undefined;
    event.preventDefault();
    area.setRangeText(`\n${indent}`, area.selectionStart, area.selectionEnd, 'end');
    return area.value;
}

interface Props {
    label: string;
    value: string;
    marks: readonly Mark[];
    /** Puts the caret on this line whenever it is another object. */
    reveal?: { line: number };
    onChange: Change<string>;
}

export function CodeEditor({ label, value, marks, reveal, onChange }: Props): ReactElement {
    const area = useRef<HTMLTextAreaElement>(null);
    const typing = useRef<{ gesture: Gesture; time: number }>({ gesture: {}, time: -Infinity });
    const type = (text: string | undefined, time: number): void => {
        if (text === undefined) return;
        typing.current = {
            gesture: time - typing.current.time < pauseMilliseconds ? typing.current.gesture : {},
            time,
        };
        onChange(text, typing.current.gesture);
    };
    useEffect(() => {
        const field = area.current;
        if (!reveal || !field) return;
        const offset = field.value.split('\n', reveal.line - 1).reduce((sum, line) => sum + line.length + 1, 0);
        field.focus({ preventScroll: true });
        field.setSelectionRange(offset, offset);
        field.previousElementSibling?.children[reveal.line - 1]?.scrollIntoView({ block: 'center' });
    }, [reveal]);

    return (
        <div className="code">
            <div className="sheet">
                <pre aria-hidden>
                    {value.split(/\r\n?|\n/).map((text, i) => (
                        <Line key={i} text={text} severity={marks.find(({ line }) => line === i + 1)?.severity} />
                    ))}
                </pre>
                <textarea
                    ref={area}
                    aria-label={label}
                    aria-invalid={marks.some(({ severity }) => severity === 'error')}
                    spellCheck={false}
                    autoCapitalize="off"
                    value={value.replace(/\r\n?/g, '\n')}
                    onChange={(event) => type(event.target.value, event.timeStamp)}
                    onKeyDown={(event) => type(keepIndent(event), event.timeStamp)}
                />
            </div>
        </div>
    );
}
