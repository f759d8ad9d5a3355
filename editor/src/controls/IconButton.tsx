import type { ButtonHTMLAttributes, ComponentType, ReactElement } from 'react';

interface Props extends ButtonHTMLAttributes<HTMLButtonElement> {
    label: string;
    icon: ComponentType<{ 'aria-hidden': boolean }>;
}

export function IconButton({ label, icon: Icon, className = '', ...rest }: Props): ReactElement {
    return (
        <button type="button" className={`icon ${className}`} aria-label={label} title={label} {...rest}>
            <Icon aria-hidden />
        </button>
    );
}
