import type { ReactElement } from 'react';
import { CodeEditor, type Mark } from '../controls/CodeEditor';
import type { Change } from '../controls/gestures';
import type { Problem } from '../engine/api';

/** The engine names the place in the code within its message, as "line 2, column 7: …". */
export function codeMark({ severity, message }: Problem): Mark | undefined {
    const [, line, rest] = /\bline (\d+), column \d+: (.*)/s.exec(message) ?? [];
    return rest === undefined ? undefined : { line: Number(line), severity, message: rest };
}

interface Props {
    label: string;
    value: string;
    problems: readonly Problem[];
    onChange: Change<string>;
}

export function CodeField({ label, value, problems, onChange }: Props): ReactElement {
    const marks = problems.flatMap((problem) => codeMark(problem) ?? []);
    return (
        <div className="code-field">
            <CodeEditor label={label} value={value} marks={marks} onChange={onChange} />
            <div role="status">
                {marks.slice(0, 1).map(({ line, severity, message }) => (
                    <p key={line} className={`problem ${severity}`}>
                        Line {line}: {message}
                    </p>
                ))}
            </div>
        </div>
    );
}
