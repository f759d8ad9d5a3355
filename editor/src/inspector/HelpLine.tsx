/* The foot of the panel explains the parameter under the pointer or the focus. */
import type { HTMLAttributes, ReactElement } from 'react';
import { create } from 'zustand';
import type { Field } from '../recipe/fields';

const useHelp = create<{ field: Field | null }>(() => ({ field: null }));

export function helpProps(field: Field): HTMLAttributes<HTMLElement> {
    const show = (): void => useHelp.setState({ field });
    const hide = (): void => useHelp.setState({ field: null });
    return { onPointerEnter: show, onFocus: show, onPointerLeave: hide, onBlur: hide };
}

export function HelpLine(): ReactElement {
    const { field } = useHelp();
    return (
        <p className="help-line">
            {field ? (
                <>
                    <b>{field.name}</b> {field.help}
                </>
            ) : (
                'Point at a parameter to read what it does. Double-click its name to reset it.'
            )}
        </p>
    );
}
