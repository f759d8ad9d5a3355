import type { ReactElement } from 'react';

interface Props {
    label: string;
    value: string;
    /** A value, or a value and the words for it. */
    options: readonly (string | readonly [string, string])[];
    onChange: (value: string) => void;
}

export function Select({ label, value, options, onChange }: Props): ReactElement {
    const pairs = options.map((option) => (typeof option === 'string' ? [option, option] : option));
    return (
        <select aria-label={label} value={value} onChange={(event) => onChange(event.target.value)}>
            {!pairs.some(([option]) => option === value) && (
                <option value={value} disabled>
                    {value}
                </option>
            )}
            {pairs.map(([option, words], i) => (
                <option key={i} value={option}>
                    {words}
                </option>
            ))}
        </select>
    );
}
