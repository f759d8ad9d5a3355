import type { ComponentType, ReactElement } from 'react';
import { launch } from '../state/notices';
import { shortcutOf, type Command } from './commands';

interface Props {
    command: Command;
    icon?: ComponentType<{ 'aria-hidden': boolean }>;
    /** Without it, the button is its icon alone. */
    text?: string;
    className?: string;
    disabled?: boolean;
}

export function CommandButton({ command, icon: Icon, text, className, disabled }: Props): ReactElement {
    return (
        <button
            className={className ?? (text === undefined ? 'icon' : 'quiet')}
            disabled={disabled}
            aria-label={text ?? command.label}
            title={`${command.label} (${shortcutOf(command)})`}
            onClick={() => launch(Promise.resolve(command.run()))}
        >
            {Icon && <Icon aria-hidden />}
            {text}
        </button>
    );
}
