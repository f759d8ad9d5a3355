import type { ReactElement, ReactNode } from 'react';

interface ChoiceProps<T> {
    label: string;
    value: T;
    options: readonly T[];
    onChange: (value: T) => void;
    show?: (value: T) => string;
}

export function Menu<T extends string | number>({
    label,
    value,
    options,
    onChange,
    show = String,
}: ChoiceProps<T>): ReactElement {
    return (
        <select
            aria-label={label}
            title={label}
            value={options.indexOf(value)}
            onChange={(event) => onChange(options[Number(event.target.value)] ?? value)}
        >
            {options.map((option, index) => (
                <option key={index} value={index}>
                    {show(option)}
                </option>
            ))}
        </select>
    );
}

export function Segments<T extends string>({
    label,
    value,
    options,
    onChange,
    show = String,
}: ChoiceProps<T>): ReactElement {
    return (
        <div className="preview-segments" role="group" aria-label={label}>
            {options.map((option) => (
                <button
                    key={option}
                    type="button"
                    aria-pressed={option === value}
                    title={show(option)}
                    aria-label={show(option)}
                    onClick={() => onChange(option)}
                >
                    {option}
                </button>
            ))}
        </div>
    );
}

export function Toggle(props: {
    label: string;
    on: boolean;
    onChange: (on: boolean) => void;
    children: ReactNode;
}): ReactElement {
    return (
        <button
            type="button"
            aria-label={props.label}
            title={props.label}
            aria-pressed={props.on}
            onClick={() => props.onChange(!props.on)}
        >
            {props.children}
        </button>
    );
}

export const SIZES = [128, 256, 512, 1024, 2048];
export const USUAL_SIZE = 512;

export function Notice({ error, hint }: { error: Error | undefined; hint: string | undefined }): ReactElement | null {
    if (error)
        return (
            <p className="preview-error" role="status">
                {error.message}
            </p>
        );
    return hint ? <p className="preview-hint">{hint}</p> : null;
}
