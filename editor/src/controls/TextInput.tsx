import { useState, type InputHTMLAttributes, type KeyboardEvent, type ReactElement } from 'react';

interface Props extends Omit<InputHTMLAttributes<HTMLInputElement>, 'onChange'> {
    label: string;
    value: string;
    multiline?: boolean;
    onCommit: (text: string) => void;
}

/** Hands its text over on Enter or on leaving it; Escape takes the typing back. */
export function TextInput({ label, value, multiline, onCommit, onKeyDown, ...rest }: Props): ReactElement {
    const [typed, setTyped] = useState<string | null>(null);
    const commit = (): void => {
        setTyped(null);
        if (typed !== null && typed !== value) onCommit(typed);
    };
    const common = {
        'aria-label': label,
        'data-typing': typed === null ? undefined : '',
        value: typed ?? value,
        spellCheck: false,
        onChange: (event: { target: { value: string } }) => setTyped(event.target.value),
        onBlur: commit,
    };
    const handleKey = (event: KeyboardEvent): void => {
        if (event.key === 'Escape') setTyped(null);
        if (event.key === 'Enter' && !(multiline && event.shiftKey)) {
            event.preventDefault();
            commit();
        }
    };
    if (multiline)
        return (
            <textarea
                rows={2}
                placeholder={rest.placeholder}
                title="Shift+Enter starts a new line"
                {...common}
                onKeyDown={handleKey}
            />
        );
    return (
        <input
            type="text"
            {...rest}
            {...common}
            onKeyDown={(event) => {
                handleKey(event);
                if (typed === null) onKeyDown?.(event);
            }}
        />
    );
}
